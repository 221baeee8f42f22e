"""`prngfp bytes`: a generator's raw bytes, for other tools."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack, redirect_stdout

import prngfp as pf
from prngfp._cli._inputs import objects
from prngfp._cli._inputs.names import built_in_names, find
from prngfp._cli._inputs.sample import Request, Sample
from prngfp._cli._terminal import PASSED, paragraph, remarks, size_in_bytes, widen
from prngfp._interop.bits import Spare, never_closes, pack, write_chunks
from prngfp._support import checks
from prngfp._support.arrays import Block

_WORDS = 2**14  # at a time
_EXAMPLES = """\
examples:
  prngfp bytes pcg64 | RNG_test stdin64
  prngfp bytes my_rng.py:MyClass --size 100M --output sample.bin
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Write a generator's unbiased bits as raw bytes, lowest bit first."
    names = paragraph(f"built-in generators: {', '.join(built_in_names())}", "  ")
    parser.epilog = f"{_EXAMPLES}\n{names}"
    add = parser.add_argument
    add("generator", metavar="GENERATOR", help="a built-in name, module:name or file.py:name")
    add("--seed", type=int, metavar="N", help="for a generator that takes one (default: 1)")
    add("--bits", type=int, metavar="N", help="in each value, if its code does not show that")
    add("--size", type=size_in_bytes, help="such as 64M (default: until the pipe is closed)")
    add("-o", "--output", metavar="FILE", help="write there, not to standard output")


def run(options: argparse.Namespace) -> int:
    sink = sys.stdout.buffer
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(sys.stderr))  # a user's print must not join the bytes
        bits = (
            options.bits
            if options.bits is None
            else checks.integer("--bits", options.bits, 1, 4096)
        )
        with remarks():
            found = find(options.generator, options.seed)
        sample = objects.sample(found, options.generator, Request(bits), prove=False)
        if sample.unconfirmed or sample.words is None:
            raise ValueError(
                f"{options.generator} does not show how many bits it gives: give --bits"
            )
        if options.size is None and (options.output or never_closes(sink)):
            raise ValueError("give --size, unless the output is a pipe that its reader will close")
        if options.output:
            sink = stack.enter_context(open(options.output, "wb"))
        if sink.isatty():
            raise ValueError("raw bytes would garble the terminal: pipe them, or give --output")
        widen(sink)
        if isinstance(sample.words, pf.Generator) and bits is None:
            pf.write_bytes(sample.words, sink, options.size)
        else:
            write_chunks(_chunks(sample), sink, options.size)
    return PASSED


def _chunks(sample: Sample) -> Iterator[Block]:
    from prngfp.stats._batteries.supply import draw_words, open_supply

    supply, spare = open_supply(sample.words, sample.bits), Spare()
    while len(words := draw_words(supply, _WORDS)[1]):
        chunk, spare = pack(words, supply.shape.bits, spare)
        yield chunk
    raise ValueError("the source's values ran out")
