"""Machine instructions that Python has no name for. Each also works outside a kernel."""

from typing import Any

import numpy as np


def multiply_high(a: Any, b: Any) -> Any:
    """The high word of the product of two unsigned 64-bit words."""
    return np.uint64(int(a) * int(b) >> 64)


def count_ones(word: Any) -> Any:
    """How many bits of an unsigned 64-bit word are set."""
    return np.uint64(int(word).bit_count())


def bits_of(x: Any) -> Any:
    """The bits of a double, or of each in an array, as a signed 64-bit word."""
    return np.asarray(x, np.float64).view(np.int64)[()]


def register() -> None:
    """Teach Numba the functions above, which it then emits in place. A call would be slower."""
    from numba import extending, float64, int64, uint64

    @extending.lower_builtin(multiply_high, uint64, uint64)  # type: ignore[untyped-decorator]
    def emit(context: Any, builder: Any, signature: Any, words: Any) -> Any:
        wide = type(words[0].type)(128)
        product = builder.mul(*(builder.zext(each, wide) for each in words))
        return builder.trunc(builder.lshr(product, wide(64)), words[0].type)

    extending.type_callable(multiply_high)(lambda _: lambda a, b: uint64(uint64, uint64))
    extending.lower_builtin(count_ones, uint64)(lambda _, builder, __, xs: builder.ctpop(*xs))
    extending.type_callable(count_ones)(lambda _: lambda word: uint64(uint64))
    extending.lower_builtin(bits_of, float64)(
        lambda context, builder, _, xs: builder.bitcast(*xs, context.get_value_type(int64))
    )
    extending.type_callable(bits_of)(lambda _: lambda x: int64(float64))


vars(multiply_high)["native"] = register  # so that its callers' fingerprints cover both forms
vars(count_ones)["native"] = register
vars(bits_of)["native"] = register
