"""The operations of `_trace/doubles.py` as LLVM instructions. None is fused or reordered."""

import ctypes
import sys
from functools import cache
from typing import Any

from llvmlite import binding, ir

from prngfp._trace import doubles
from prngfp._trace.graph import Node, Untraceable, bounds

DOUBLE = ir.DoubleType()
OPERATIONS = {*doubles.ARITHMETIC, *doubles.COMPARISONS, *doubles.C_FUNCTIONS, "ratio", "integer"}

_INSTRUCTIONS = "fadd", "fsub", "fmul", "fdiv", "fneg"
_PREDICATES = {"fless": "<", "fatmost": "<=", "fequal": "=="}
_MAY_BE_CALLS = "fma", "floor", "ceil", "trunc", "rint"  # on a processor that lacks the instruction


def emit(e: Any, node: Node) -> Any:
    """The value of `node`, whose arguments the `Emitter` has written."""
    b, op, first = e.builder, node.op, node.args[0]
    if op == "ratio":  # which `lower` has reduced to the conversion of one word
        convert = b.sitofp if bounds(first)[1] < 2**63 else b.uitofp
        return convert(e.value(first, 32 if max(map(abs, bounds(first))) < 2**31 else 64), DOUBLE)
    if op == "integer":
        x, low, high = e.real(first), DOUBLE(float(node.low)), DOUBLE(float(node.high))
        x = b.select(b.fcmp_ordered(">", x, low), x, low)
        x = b.select(b.fcmp_ordered("<", x, high), x, high)
        return b.fptosi(x, ir.IntType(32 if max(-node.low, node.high) < 2**31 else 64))
    if op in doubles.C_FUNCTIONS:
        return _call_if(b, e.bit(first), op, [e.real(arg) for arg in node.args[1:]])
    args = [e.real(arg) for arg in node.args]
    if op in _PREDICATES:
        return b.zext(b.fcmp_ordered(_PREDICATES[op], *args), ir.IntType(32))
    if op in _INSTRUCTIONS:
        return getattr(b, op)(*args)
    if op in _MAY_BE_CALLS:
        _link(op, op)
    return b.call(_declare(b.module, f"llvm.{op}.f64", len(args)), args)


def _call_if(b: Any, is_needed: Any, name: str, args: list[Any]) -> Any:
    # Under a name that it knows, LLVM would rewrite the call: `pow(x, 2)` is not always `x * x`.
    function = _declare(b.module, _link(name, f"prngfp_{name}"), len(args))
    before = b.block
    with b.if_then(is_needed):
        called, result = b.block, b.call(function, args)
    either = b.phi(DOUBLE)
    either.add_incoming(DOUBLE(0.0), before)
    either.add_incoming(result, called)
    return either


def _declare(module: Any, name: str, arity: int) -> Any:
    if name not in module.globals:
        function = ir.Function(module, ir.FunctionType(DOUBLE, [DOUBLE] * arity), name)
        function.attributes.add("nounwind")
        function.attributes.add("readnone")  # but for `errno`, which nothing reads
    return module.globals[name]


@cache
def _link(name: str, symbol: str) -> str:
    """Make `symbol` the function of that `name` in the C library which Python itself uses."""
    try:
        library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
        address = ctypes.cast(library[name], ctypes.c_void_p).value
    except (OSError, AttributeError):
        raise Untraceable(f"would need {name}, which this process lacks") from None
    binding.add_symbol(symbol, address)
    return symbol
