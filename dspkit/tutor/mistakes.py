"""The mistakes that are known across the course. A set of problems may add its own."""

import copy
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

Value = TypeVar("Value")


class Mistake(NamedTuple):
    """`text` completes "That is …", and gives away no number. `lesson` is where to reread."""

    text: str
    lesson: int | None = None


class Slip:
    """Lets a problem be replayed with one mistake: `x = wrong if slip(mistake) else right`.

    The first run makes no mistake, and so lists those that the problem asks about. The problem is
    then run again for each. A mistake can be a sentence that completes "That is …".
    """

    def __init__(self, active: Mistake | frozenset[Mistake] | None = None) -> None:
        self._active = (
            active if isinstance(active, frozenset) else frozenset(filter(None, [active]))
        )
        self._asked: dict[Mistake, bool] = {}
        """Each mistake, and whether a draw is rejected where it would pass for right."""
        self._judging: tuple[Mistake, ...] | None = None
        self._theirs: Mapping[str, Any] = {}
        self._carried: dict[str, Any] = {}

    def __call__(self, mistake: Mistake | str) -> bool:
        return self._ask(mistake, self._judging is None)

    def also(self, mistake: Mistake | str) -> bool:
        """A mistake that only diagnoses. Adding one changes no student's numbers."""
        return self._ask(mistake, False)

    def carry(self, part: str, value: Value) -> Value:
        """`value`, or the student's own answer to that part, when later parts follow it through."""
        self._carried[part] = value
        return self._theirs.get(part, value)

    def _instead(self, right: Value, lesson: int, wrong: Mapping[str, Value]) -> Value:
        """`right`, or the value that one of these mistakes gives. They only diagnose."""
        return next((x for text, x in wrong.items() if self.also(Mistake(text, lesson))), right)

    def _only(self, *judging: Mistake) -> "Slip":
        """For a step whose other mistakes were not there when the problem was released."""
        view = copy.copy(self)
        view._judging = judging
        return view

    def _ask(self, mistake: Mistake | str, judges: bool) -> bool:
        mistake = Mistake(mistake) if isinstance(mistake, str) else mistake
        judges = judges or mistake in (self._judging or ())
        self._asked[mistake] = self._asked.get(mistake, False) or judges
        return mistake in self._active


T_MISSING = Mistake("h(nT) without the factor T", 3)
T_TWICE = Mistake("the factor T applied twice", 3)
T_UNWANTED = Mistake("T·h(nT), but this problem asks for h(nT) without the factor T", 2)
POLE_SIGN = Mistake("e^(−pT) in place of e^(pT): the pole of 1/(s + a) is p = −a", 2)
POLE_WITHOUT_T = Mistake("e^p in place of e^(pT)", 2)
REPEATED_AS_SIMPLE = Mistake("a repeated pole taken as a simple one", 2)
DEGREES = Mistake("what a calculator gives in degrees mode; angles here are in radians", 2)
HERTZ = Mistake("a frequency without the factor 2π that turns hertz into radians", 0)
NO_PREWARP = Mistake("Ω = ω/T, without prewarping", 6)
TAN_WHOLE = Mistake("tan(ω) in place of tan(ω/2)", 6)
ONE_OVER_T = Mistake("1/T in place of 2/T", 5)
ROUNDED_DOWN = Mistake("the order rounded down; it must always go up", 7)
TEN_LOG = Mistake("decibels with 10·log in place of 20·log for a gain", 0)
POWER_AS_GAIN = Mistake("10^(R/20) where the squared gain needs 10^(R/10)", 7)
OTHER_EDGE = Mistake("the design that meets the other edge exactly", 7)
RIGHT_HALF_PLANE = Mistake("the filter with the poles from the right half-plane", 7)
BUTTERWORTH_CUTOFF = Mistake(
    "Butterworth's cutoff formula; a Chebyshev filter's edge is Ωp itself", 8
)
EVEN_ORDER_GAIN = Mistake("H(0) = 1, but an even-order Chebyshev filter starts at H(0) = A_p", 8)
ALLPASS_SIGN = Mistake("the all-pass without its leading minus sign", 11)
FEEDBACK_SIGN = Mistake(
    "the wrong sign on the feedback coefficients: they change sign between the denominator and "
    "the right-hand side of the difference equation",
    0,
)
REVERSED = Mistake(
    "the coefficients in reverse order: they ascend in z⁻¹ for H(z), and descend in s for H(s)", 0
)
RESIDUES_SWAPPED = Mistake("each residue put over the other pole", 2)
SQUARE_AS_FREQUENCY = Mistake("Ω² taken as Ω; the constant added to the square is Ω²", 2)
SINE_FACTOR = Mistake("the table's damped sine as it stands, though its H(s) has Ω on top", 2)
ZERO_MAPPED = Mistake("the zero moved by z = e^(sT), which holds for the poles only", 2)
OTHER_DIFFERENCE = Mistake("the other difference: backward and forward are swapped", 1)
TIMES_T = Mistake("the difference multiplied by T; a slope is divided by it", 1)
WITHOUT_T = Mistake("the mapping with s in place of sT", 1)
STEP_LEFT_IN = Mistake("the z-transform of the step response, without the factor 1 − z⁻¹", 4)
STEP_TIMES_T = Mistake("an extra factor T, which step invariance does not need", 4)
GAIN_COPIED = Mistake("the constant of H(s) copied into H(z); g must be set by matching gains", 4)
ZEROS_AT_ORIGIN = Mistake("the filter with no factors 1 + z⁻¹ for the zeros at infinity", 4)
K_UPSIDE_DOWN = Mistake("K = T/2 in place of K = 2/T", 5)
MAP_UPSIDE_DOWN = Mistake("z = (K − s)/(K + s), which is the map upside down", 5)
ZEROS_LOST = Mistake("the filter without the zeros at z = −1 that come from s = ∞", 5)
WRONG_WAY = Mistake("the tangent in place of the arctangent, which warps the wrong way", 6)
PLAIN_K = Mistake("the plain transform with K = 2/T, without prewarping", 6)
NUMERATOR_ONE = Mistake("a numerator of 1; H(0) = 1 needs Ωc to the power N", 7)
CUTOFF_AT_EDGE = Mistake("the passband edge taken as the 3 dB cutoff", 7)
ODD_ORDER_GAIN = Mistake("H(0) = A_p, but an odd-order filter starts on a crest", 8)
BUTTERWORTH_ORDER = Mistake("Butterworth's order formula, with log where Chebyshev has acosh", 8)
EPSILON_INVERTED = Mistake("asinh(ε) in place of asinh(1/ε)", 8)
ARITHMETIC_CENTRE = Mistake(
    "the arithmetic mean of the edges; the centre is their geometric mean", 10
)
WIDER_TRANSITION = Mistake("the larger λ, from the wider transition; the narrower one decides", 10)
STILL_LOWPASS = Mistake("the substitution s → s/Ω₁, which only moves the edge of a lowpass", 10)
OTHER_BAND = Mistake("the substitution upside down, which exchanges bandpass and bandstop", 10)
CENTRE_NOT_SQUARED = Mistake("Ω₀ where the substitution has Ω₀²", 10)
CENTRE_SQUARED = Mistake("the product of the edges as Ω₀, where it is Ω₀²", 10)
EXCHANGED = Mistake("the old edge and the new edge exchanged", 11)
LOWPASS_ALPHA = Mistake("the α of the lowpass substitution, used for a highpass", 11)
ALPHA_SIGN = Mistake("α without the minus sign in front of its ratio of cosines", 11)
BANDSTOP_K = Mistake("the k of a bandstop; a bandpass takes the cotangent of half the width", 11)
RADIUS_NOT_SQUARED = Mistake("a₂ = r; the product of a pole and its conjugate is r²", 12)
TWO_MISSING = Mistake("a₁ = −r·cos ω₀; a pole and its conjugate add up to twice the real part", 12)
CONSTANT_AT_INFINITY = Mistake("C = b₀, the value of H at z = ∞; the fractions vanish at z = 0", 12)
RESIDUE_AT_INVERSE = Mistake("the residues found with z⁻¹ = p; at a pole, z⁻¹ = 1/p", 12)
LOWPASS_CUTOFF = Mistake(
    "the cutoff formula of a lowpass; for a highpass the ratio is inverted", 10
)
HALF_ANGLE = Mistake("πf/fs in place of 2πf/fs; ω = π belongs to half the sampling rate", 0)
HALF_PREWARP = Mistake(
    "Ω = (1/T)·tan(ω/2), without the 2 that the substitution s = (2/T)(…) has", 6
)
PREWARP_WITHOUT_T = Mistake("Ω = 2·tan(ω/2), without dividing by T", 6)
NEEDLESS_PREWARP = Mistake("a prewarped edge, which only the bilinear transform needs", 6)
NO_ROOT = Mistake("ε² where ε belongs: the square root is missing", 7)
NO_MINUS_ONE = Mistake("ε = √(10^(R/10)), without the − 1", 7)
ORDER_HALVED = Mistake("the order formula with a 2 too many below: it belongs only with ε²", 7)
ORDER_DOUBLED = Mistake("the order formula with ε² above but no 2 below", 7)
CHEBYSHEV_ORDER = Mistake("Chebyshev's order formula, with acosh where Butterworth has log", 7)
ROOT_TOO_LOW = Mistake("the exponent 1/N on ε², where it is 1/(2N)", 7)
ROOT_TOO_HIGH = Mistake("the exponent 1/(2N) on ε, where it is 1/N", 7)
CUTOFF_INVERTED = Mistake("the edge times ε^(1/N), where it is divided by it", 7)
NOT_MOVED = Mistake("the normalised prototype, not yet moved to its edge", 7)
SCALED_UPSIDE_DOWN = Mistake("s → s·Ωc, where moving the edge to Ωc needs s → s/Ωc", 10)
HALF_DAMPING = Mistake("bₖ with sin φ in place of 2·sin φ: a pole and its conjugate add up", 7)
CIRCLE_FOR_ELLIPSE = Mistake("the imaginary parts with Y in place of √(1 + Y²)", 8)
K_WITHOUT_T = Mistake("K = 2, without dividing by T", 5)
K_TIMES_T = Mistake("K = 2T in place of 2/T", 5)
TOP_NOT_DIVIDED = Mistake(
    "the denominator divided by its first coefficient, and the numerator not", 5
)
SQUARE_WITHOUT_MIDDLE = Mistake("(1 + z⁻¹)² multiplied out as 1 + z⁻², without its middle term", 5)
RESIDUE_AT_MINUS = Mistake(
    "the residues covered up with s = +a; the pole of 1/(s + a) is s = −a", 2
)
RESIDUE_SIGN = Mistake("the residues added with one sign, though their signs differ", 2)
DECAY_NOT_SQUARED = Mistake("e^(−aT) as the z⁻² coefficient, where it is e^(−2aT)", 2)
COSINE_NOT_DOUBLED = Mistake("the z⁻¹ coefficient of a pole pair without its factor 2", 2)
DELAY_LOST = Mistake("the numerator without its factor z⁻¹, so the output comes a sample early", 2)
ONE_ZERO_ONLY = Mistake("one zero at z = −1, where each zero at infinity needs its own", 4)
GAIN_NOT_SET = Mistake("the bare factors, with no constant to set the gain", 4)
GAIN_UPSIDE_DOWN = Mistake("the gain constant upside down", 4)
WIDTH_AS_Q = Mistake("Q where the substitution has the bandwidth", 10)
FULL_ANGLES = Mistake("α with whole angles, where the formula halves them", 11)
FULL_WIDTH = Mistake("r = 1 − Δω, where it is 1 − Δω/2", 4)
CONSTANT_LOST = Mistake("the fractions without the constant that long division leaves", 12)
SINE_NOT_DIVIDED = Mistake("the damped sine without dividing its numerator by the frequency Ω", 2)
BOTTOM_REVERSED = Mistake("the denominator's coefficients in reverse order", 0)
ROUNDED_EARLY = Mistake("a value on the way rounded to one or two digits; keep four or more")
PLUS_KEPT = Mistake("1 + e^(−aT)·z⁻¹, with the plus of s + a; the pole e^(−aT) needs a minus", 2)
SECOND_DIFFERENCE = Mistake("s² divided by T, where it is divided by T²", 1)
LINEAR_TERM_UNSCALED = Mistake("s² + b·s + c·Ωc², where the middle term needs Ωc too", 7)
CONSTANT_UNSQUARED = Mistake("s² + b·Ωc·s + c·Ωc, where the constant needs Ωc²", 7)
DC_GAIN_ONE = Mistake("a DC gain of 1, where it must equal that of H(s)", 4)
COSH_FOR_SINH = Mistake("cosh in place of sinh, which exchanges the axes of the ellipse", 8)
MIXED_LOGS = Mistake("ln on one side of the order's fraction, and log₁₀ on the other", 7)
RATIO_SQUARED = Mistake("εs²/εp² inside the acosh, where it is εs/εp", 8)
ORDER_NOT_ROUNDED = Mistake("the order before rounding; the cutoff needs the whole one", 7)
NOT_OVER_N = Mistake("asinh(1/ε) without the division by N", 8)
ZEROS_AT_ONE = Mistake("the zeros at infinity sent to z = +1; they go to z = −1", 5)
