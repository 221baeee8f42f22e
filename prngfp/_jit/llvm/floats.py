"""The operations of `_trace/doubles.py` as LLVM instructions. None is fused or reordered."""

import ctypes
import math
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
        args = [e.real(arg) for arg in node.args[1:]]
        function = _c_function(b.module, op, len(args))
        return b.call(function, args) if first == 1 else _call_if(b, e.bit(first), function, args)
    args = [e.real(arg) for arg in node.args]
    if op in _PREDICATES:
        return b.zext(b.fcmp_ordered(_PREDICATES[op], *args), ir.IntType(32))
    if op in _INSTRUCTIONS:
        return getattr(b, op)(*args)
    if op in _MAY_BE_CALLS:
        _link(op, op)
    return b.call(_declare(b.module, f"llvm.{op}.f64", len(args)), args)


def _c_function(module: Any, name: str, arity: int) -> Any:
    # Under a name that it knows, LLVM would rewrite the call: `pow(x, 2)` is not always `x * x`.
    if (symbol := _link(name, f"prngfp_{name}")) in module.globals:
        return module.globals[symbol]
    function, variants = _declare(module, symbol, arity), []
    for lanes in (2, 4):  # forms that call it on each lane, so that the rest of a loop vectorises
        vector = ir.VectorType(DOUBLE, lanes)
        form = ir.Function(module, ir.FunctionType(vector, [vector] * arity), f"{symbol}_{lanes}")
        b, result = ir.IRBuilder(form.append_basic_block()), form.args[0]
        for lane in map(ir.IntType(32), range(lanes)):
            one = b.call(function, [b.extract_element(x, lane) for x in form.args])
            result = b.insert_element(result, one, lane)
        b.ret(result)
        variants.append(f"_ZGV_LLVM_N{lanes}{'v' * arity}_{symbol}({form.name})")
    # llvmlite's own `add` takes only the attributes that it knows.
    set.add(function.attributes, f'"vector-function-abi-variant"="{",".join(variants)}"')
    return function


def _call_if(b: Any, is_needed: Any, function: Any, args: list[Any]) -> Any:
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
        set.add(function.attributes, "willreturn")
        function.attributes.add("readnone")  # but for `errno`, which nothing reads
    return module.globals[name]


def _is_pythons(name: str, address: Any) -> bool:
    arity = 2 if name in ("pow", "atan2") else 1
    function = ctypes.CFUNCTYPE(*[ctypes.c_double] * (arity + 1))(address)
    points = [[k / 1009 + (name == "acosh"), 0.3 * k % 7][:arity] for k in range(1, 1000)]
    return all(function(*x) == getattr(math, name)(*x) for x in points)


@cache
def _link(name: str, symbol: str) -> str:
    """Make `symbol` the function of that `name` in the C library which Python itself uses."""
    try:
        library = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
        address = ctypes.cast(library[name], ctypes.c_void_p).value
    except (OSError, AttributeError):
        raise Untraceable(f"would need {name}, which this process lacks") from None
    if name in doubles.C_FUNCTIONS and not _is_pythons(name, address):
        raise Untraceable(f"would need the {name} that Python uses, which is not the process's own")
    binding.add_symbol(symbol, address)
    return symbol
