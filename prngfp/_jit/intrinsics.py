"""Machine instructions that Numba has no name for. Each works only inside a kernel."""

from collections.abc import Callable
from functools import cached_property
from typing import Any


class _Intrinsic:
    def __init__(self, signature: str, emit: Callable[..., Any]) -> None:
        self._signature = signature
        self._emit = emit

    @cached_property
    def _numba_type_(self) -> Any:
        from numba.core import registry, sigutils
        from numba.extending import intrinsic

        arguments, result = sigutils.normalize_signature(self._signature)
        typed = result(*arguments), lambda _, builder, __, values: self._emit(builder, *values)
        by_arity = {1: lambda _, a: typed, 2: lambda _, a, b: typed}
        defined = intrinsic(by_arity[len(arguments)])
        context = registry.cpu_target.typing_context
        context.refresh()
        return context.resolve_value_type(defined)

    def __call__(self, *args: Any) -> Any:
        raise TypeError("an intrinsic works only inside a kernel")


def _multiply_high(builder: Any, a: Any, b: Any) -> Any:
    wide = type(a.type)(128)
    product = builder.mul(builder.zext(a, wide), builder.zext(b, wide))
    return builder.trunc(builder.lshr(product, wide(64)), a.type)


def _bits_to_float(builder: Any, bits: Any) -> Any:
    from llvmlite import ir

    return builder.bitcast(bits, ir.DoubleType())


def _float_to_bits(builder: Any, x: Any) -> Any:
    from llvmlite import ir

    return builder.bitcast(x, ir.IntType(64))


multiply_high = _Intrinsic("uint64(uint64, uint64)", _multiply_high)
bits_to_float = _Intrinsic("float64(int64)", _bits_to_float)
float_to_bits = _Intrinsic("int64(float64)", _float_to_bits)
