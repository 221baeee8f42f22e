"""The machine code that NumPy calls for each value. It only reads blocks that Python has loaded.

It is LLVM's text and no Numba kernel, because NumPy copies the functions' addresses at the start:
they must exist before the size of the job is known, and so be quick to make.
"""

import ctypes
from functools import cache
from string import Template
from threading import Lock
from typing import Any

from prngfp._core.family import BELOW_ONE
from prngfp._jit.availability import describe

WORDS = 2  # the lane of words. Lanes 0 and 1 hold the uniforms that start at even and odd places.

Load = ctypes.CFUNCTYPE(None)
_FIRST_USE = Lock()  # two threads would each make an engine, and the cache keeps only one


class Shared(ctypes.Structure):
    """What Python and the machine code share. Places count integers, from the starting state."""

    _fields_ = (
        ("at", ctypes.c_uint64),
        ("ends", ctypes.c_uint64 * 3),  # for each lane, the first place that it lacks
        ("bases", ctypes.c_uint64 * 3),  # and the address that its place 0 would have
        ("usable", ctypes.c_uint64),  # likewise for bytes that tell which words are not rejected
        ("integers", ctypes.c_uint64),  # and for the integers that the words were cut from
        ("divisor", ctypes.c_double),  # if not 0, a uniform is an integer over this,
        ("factor", ctypes.c_double),  # times this
        ("last_uniform", ctypes.c_uint64),  # a recent place at which a uniform was drawn
        ("odd", ctypes.c_uint64),  # 1 if a uniform takes two integers
        ("bits", ctypes.c_uint64),  # in a word
        ("has_half", ctypes.c_uint64),
        ("half", ctypes.c_uint64),
        ("load", ctypes.c_uint64),  # the address of a `Load`, which loads the `wanted` lane
        ("wanted", ctypes.c_uint64),
        ("failed", ctypes.c_uint64),
        ("filler", ctypes.c_uint64),
    )


# In each function, $fields declares a pointer to every field, under the field's name.
_CODE = """
define internal i1 @load(i64* %shared, i64 %lane) noinline {
  $fields
  %failure = load i64, i64* %failed
  %sound = icmp eq i64 %failure, 0
  br i1 %sound, label %ask, label %done
ask:
  store i64 %lane, i64* %wanted
  %address = load i64, i64* %load
  %python = inttoptr i64 %address to void ()*
  call void %python()
  br label %done
done:
  ret i1 %sound
}

; After an error, any well-mixed values will do: they only let the caller's loop end.
define internal i64 @filler(i64* %shared) noinline {
  $fields
  %old = load i64, i64* %filler
  %product = mul i64 %old, 6364136223846793005
  %new = add i64 %product, 1442695040888963407
  store i64 %new, i64* %filler
  %top = lshr i64 %new, 32
  %mixed = xor i64 %new, %top
  ret i64 %mixed
}

define double @uniform(i64* %shared) {
  $fields
  %place = load i64, i64* %at
  %shift = load i64, i64* %odd
  %lane = and i64 %place, %shift
  %end.at = getelementptr i64, i64* %ends, i64 %lane
  %end = load i64, i64* %end.at
  %loaded = icmp ult i64 %place, %end
  br i1 %loaded, label %serve, label %lack
serve:
  %width = add i64 %shift, 1
  %next = add i64 %place, %width
  store i64 %next, i64* %at
  %base.at = getelementptr i64, i64* %bases, i64 %lane
  %base = load i64, i64* %base.at
  %index = lshr i64 %place, %shift
  %offset = shl i64 %index, 3
  %address = add i64 %base, %offset
  %pointer = inttoptr i64 %address to double*
  %u = load double, double* %pointer
  %low = fcmp olt double %u, $below_one
  %below.one = select i1 %low, double %u, double $below_one
  ret double %below.one
lack:
  %late = tail call double @late_uniform(i64* %shared, i64 %lane)
  ret double %late
}

; Between draws of bits, dividing one integer is cheaper than a second pass of the generator.
define internal double @late_uniform(i64* %shared, i64 %lane) noinline {
  $fields
  %place = load i64, i64* %at
  store i64 %place, i64* %last_uniform
  %end.at = getelementptr i64, i64* %ends, i64 $words
  %end = load i64, i64* %end.at
  %loaded = icmp ult i64 %place, %end
  %modulus.at = bitcast i64* %divisor to double*
  %modulus = load double, double* %modulus.at
  %divides = fcmp one double %modulus, 0.0
  %near = and i1 %loaded, %divides
  br i1 %near, label %divide, label %ask
divide:
  %next = add i64 %place, 1
  store i64 %next, i64* %at
  %base = load i64, i64* %integers
  %offset = shl i64 %place, 3
  %address = add i64 %base, %offset
  %pointer = inttoptr i64 %address to i64*
  %x = load i64, i64* %pointer
  %real = uitofp i64 %x to double
  %quotient = fdiv double %real, %modulus
  %scale.at = bitcast i64* %factor to double*
  %scale = load double, double* %scale.at
  %ratio = fmul double %quotient, %scale
  %low = fcmp olt double %ratio, $below_one
  %below.one = select i1 %low, double %ratio, double $below_one
  ret double %below.one
ask:
  %sound = call i1 @load(i64* %shared, i64 %lane)
  br i1 %sound, label %again, label %fill
again:
  %u = tail call double @uniform(i64* %shared)
  ret double %u
fill:
  %word = call i64 @filler(i64* %shared)
  %top = lshr i64 %word, 11
  %whole = sitofp i64 %top to double
  %fraction = fmul double %whole, 0x3CA0000000000000
  ret double %fraction
}

declare i64 @llvm.cttz.i64(i64, i1)

; Adds words to the bits that are held until there are k: the lowest first, and the last one cut.
; It looks at eight places at once, so that a rejected word costs no mispredicted branch.
define internal i64 @gather(i64* %shared, i64 %k, i64 %held, i64 %count) {
start:
  $fields
  %first = load i64, i64* %at
  %end.at = getelementptr i64, i64* %ends, i64 $words
  %end = load i64, i64* %end.at
  %size = load i64, i64* %bits
  br label %look
look:
  %place = phi i64 [%first, %start], [%further, %advance]
  %value.so.far = phi i64 [%held, %start], [%value, %advance]
  %filled.so.far = phi i64 [%count, %start], [%filled, %advance]
  %loaded = icmp ult i64 %place, %end
  br i1 %loaded, label %peek, label %lack
peek:
  %flag.base = load i64, i64* %usable
  %flag.address = add i64 %flag.base, %place
  %flag.at = inttoptr i64 %flag.address to i64*
  %eight = load i64, i64* %flag.at, align 1
  %base.at = getelementptr i64, i64* %bases, i64 $words
  %base = load i64, i64* %base.at
  %offset = shl i64 %place, 3
  %row = add i64 %base, %offset
  br label %check
check:
  %flags = phi i64 [%eight, %peek], [%others, %more]
  %value = phi i64 [%value.so.far, %peek], [%longer, %more]
  %filled = phi i64 [%filled.so.far, %peek], [%total, %more]
  %any = icmp ne i64 %flags, 0
  br i1 %any, label %keep, label %advance
keep:
  %bytes = call i64 @llvm.cttz.i64(i64 %flags, i1 true)
  %address = add i64 %row, %bytes
  %pointer = inttoptr i64 %address to i64*
  %word = load i64, i64* %pointer
  %total = add i64 %filled, %size
  %short = icmp ult i64 %total, %k
  br i1 %short, label %more, label %last
more:
  %raised = shl i64 %word, %filled
  %longer = or i64 %value, %raised
  %less = sub i64 %flags, 1
  %others = and i64 %flags, %less
  br label %check
last:
  %skipped = lshr i64 %bytes, 3
  %after = add i64 %place, 1
  %next = add i64 %after, %skipped
  store i64 %next, i64* %at
  %excess = sub i64 %total, %k
  %cut = lshr i64 %word, %excess
  %top = shl i64 %cut, %filled
  %whole = or i64 %value, %top
  ret i64 %whole
advance:
  %beyond = add i64 %place, 8
  %inside = icmp ult i64 %beyond, %end
  %further = select i1 %inside, i64 %beyond, i64 %end
  br label %look
lack:
  store i64 %place, i64* %at
  %late = tail call i64 @late_gather(i64* %shared, i64 %k, i64 %value.so.far, i64 %filled.so.far)
  ret i64 %late
}

define internal i64 @late_gather(i64* %shared, i64 %k, i64 %held, i64 %count) noinline {
  %sound = call i1 @load(i64* %shared, i64 $words)
  br i1 %sound, label %again, label %fill
again:
  %whole = tail call i64 @gather(i64* %shared, i64 %k, i64 %held, i64 %count)
  ret i64 %whole
fill:
  %word = call i64 @filler(i64* %shared)
  %excess = sub i64 64, %k
  %cut = lshr i64 %word, %excess
  ret i64 %cut
}

define i64 @bits64(i64* %shared) {
  %value = tail call i64 @gather(i64* %shared, i64 64, i64 0, i64 0)
  ret i64 %value
}

define i64 @bits32(i64* %shared) {
  %value = tail call i64 @gather(i64* %shared, i64 32, i64 0, i64 0)
  ret i64 %value
}

; NumPy's own 32-bit generator puts the first of two words on top.
define i64 @pair(i64* %shared) {
  %value = call i64 @bits64(i64* %shared)
  %first = shl i64 %value, 32
  %second = lshr i64 %value, 32
  %swapped = or i64 %first, %second
  ret i64 %swapped
}

; Its 64-bit generators give the low half of a word, and keep the high half for the next time.
define i64 @half(i64* %shared) {
  $fields
  %has = load i64, i64* %has_half
  %lacks = icmp eq i64 %has, 0
  br i1 %lacks, label %draw, label %kept
draw:
  %word = call i64 @bits64(i64* %shared)
  %high = lshr i64 %word, 32
  store i64 %high, i64* %half
  store i64 1, i64* %has_half
  %low = and i64 %word, 4294967295
  ret i64 %low
kept:
  store i64 0, i64* %has_half
  %rest = load i64, i64* %half
  ret i64 %rest
}
"""


@cache
def _addresses() -> tuple[dict[str, int], Any]:
    """Each function's address, and the engine, without which the code would be freed."""
    from prngfp._jit.llvm.engine import load

    fields = "\n".join(
        f"%{name} = getelementptr i64, i64* %shared, i64 {getattr(Shared, name).offset // 8}"
        for name, *_ in Shared._fields_
    )
    code = Template(_CODE).substitute(fields=fields, words=WORDS, below_one=BELOW_ONE)
    engine, names = load(code, optimise=False), ("uniform", "bits64", "bits32", "pair", "half")
    return {name: int(engine.get_function_address(name)) for name in names}, engine


def address_of(function: str) -> int:
    try:
        with _FIRST_USE:
            return _addresses()[0][function]
    except Exception as error:
        raise RuntimeError(
            f"as_numpy needs machine code, which cannot be made here ({describe(error)}). Use "
            "pf.uniforms or pf.as_random, or pass a generator that NumPy has too, such as pf.pcg64"
        ) from error
