"""Machine instructions that Python has no name for, as kernels with plain meanings."""

from typing import Any

import numpy as np

from prngfp._jit.kernels import Kernel, kernel_with

_INLINE = {"forceinline": True, "no_cfunc_wrapper": True}


@kernel_with(**_INLINE)
def bits_to_float(bits: Any) -> Any:
    return np.int64(bits).view(np.float64)


@kernel_with(**_INLINE)
def float_to_bits(x: Any) -> Any:
    return np.float64(x).view(np.int64)


def _multiply_high(a: Any, b: Any) -> Any:
    """The high word of the product of two unsigned 64-bit words."""
    return np.uint64(int(a) * int(b) >> 64)


def _native_multiply_high() -> Any:
    from numba import extending, uint64

    def emit(context: Any, builder: Any, signature: Any, words: Any) -> Any:
        word = words[0].type
        wide = type(word)(128)
        product = builder.mul(*(builder.zext(each, wide) for each in words))
        return builder.trunc(builder.lshr(product, wide(64)), word)

    instruction = extending.intrinsic(lambda _, a, b: (uint64(uint64, uint64), emit))
    return lambda a, b: instruction(a, b)


multiply_high = Kernel(_multiply_high, _INLINE, _native_multiply_high)
