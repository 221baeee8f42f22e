"""Division of integers wider than a word, for which LLVM counts on helpers that may be absent."""

import sysconfig
from typing import Any

from llvmlite import ir

I64, _I128 = ir.IntType(64), ir.IntType(128)
HELPERS = "__udivti3", "__umodti3", "__divti3", "__modti3"


def divider(module: Any, size: int) -> Any:
    """Long division, bit by bit."""
    if (name := f"divide{size}") in module.globals:
        return module.globals[name]
    word, wide = ir.IntType(size), ir.IntType(size + 64)
    function = ir.Function(module, ir.FunctionType(word, [word, word]), name)
    function.linkage = "private"
    function.attributes.add("noinline")
    entry, loop, end = (function.append_basic_block() for _ in range(3))
    b = ir.IRBuilder(entry)
    divisor = b.zext(function.args[1], wide)
    b.branch(loop)
    b.position_at_end(loop)
    bits, rest, left = b.phi(word), b.phi(wide), b.phi(I64)
    partial = b.or_(b.shl(rest, wide(1)), b.zext(b.lshr(bits, word(size - 1)), wide))
    fits = b.icmp_unsigned(">=", partial, divisor)
    quotient = b.or_(b.shl(bits, word(1)), b.zext(fits, word))
    later = quotient, b.select(fits, b.sub(partial, divisor), partial), b.sub(left, I64(1))
    starts = function.args[0], wide(0), I64(size)
    for phi, first, then in zip((bits, rest, left), starts, later, strict=True):
        phi.add_incoming(first, entry)
        phi.add_incoming(then, loop)
    b.cbranch(b.icmp_unsigned("==", later[2], I64(0)), end, loop)
    b.position_at_end(end)
    b.ret(quotient)
    return function


def add_helpers(module: Any) -> None:
    """The optimiser can bring in a 128-bit division by itself, to count the turns of a loop."""
    # On Windows x64, LLVM passes the operands by address, and expects the result as a vector.
    is_win64 = sysconfig.get_platform() == "win-amd64"
    operand, result = (_I128.as_pointer(), ir.VectorType(I64, 2)) if is_win64 else (_I128, _I128)
    for name in HELPERS:
        function = ir.Function(module, ir.FunctionType(result, [operand, operand]), name)
        b = ir.IRBuilder(function.append_basic_block())
        x, y = map(b.load, function.args) if is_win64 else function.args
        signs = [b.ashr(each, _I128(127)) if "u" not in name else _I128(0) for each in (x, y)]
        x, y = (b.sub(b.xor(each, sign), sign) for each, sign in zip((x, y), signs, strict=True))
        quotient = b.call(divider(module, 128), [x, y])
        size = b.sub(x, b.mul(quotient, y)) if "mod" in name else quotient
        sign = signs[0] if "mod" in name else b.xor(*signs)
        b.ret(b.bitcast(b.sub(b.xor(size, sign), sign), result))
