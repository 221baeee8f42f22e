"""The logarithm that Java's `StrictMath` specifies, which is fdlibm's.

It can differ from the C library's in the last bit. With x = 2**k * (1 + f) and s = f / (2 + f),
log(1 + f) is 2 * s + s * R(s * s), for a polynomial R.
"""

from collections.abc import Callable
from typing import Any

_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
_R1, _R2, _R3 = 6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01
_R4, _R5, _R6 = 2.222219843214978396e-01, 1.818357216161805012e-01, 1.531383769920937332e-01
_R7 = 1.479819860511658591e-01


def strict_log(x: Any, frexp: Callable[[Any], Any]) -> Any:
    """Of a positive float with `math.frexp`, or of an array with NumPy's.

    Cases are chosen by multiplying with truth values, so that one text serves both.
    """
    mantissa, exponent = frexp(x)
    lead = (2 * mantissa - 1) * 2**20  # the cases depend on the fraction's first 20 bits
    doubled = lead < 0x6A09C  # so that 1 + f lies between the square roots of 1/2 and 2
    k, f = exponent - doubled, mantissa * (1 + doubled) - 1
    s = f / (2 + f)
    z = s * s
    w = z * z
    r = z * (_R1 + w * (_R3 + w * (_R5 + w * _R7))) + w * (_R2 + w * (_R4 + w * _R6))
    half_square, low = 0.5 * f * f, k * _LN2_LOW
    tiny, large = (lead < 1) | (lead >= 0xFFFFE), (lead >= 0x6147A) & (lead < 0x6B852)
    shortfall = (
        tiny * (f * f * (0.5 - f * (1 / 3)) - low)
        + large * (half_square - (s * (half_square + r) + low))
        + (1 - tiny - large) * (s * (f - r) - low)
    )
    return k * _LN2_HIGH - (shortfall - f)
