"""`prngfp bytes`: a generator's raw bytes, for other tools."""

import argparse
import sys
from contextlib import ExitStack, redirect_stdout

import prngfp as pf
from prngfp._cli._inputs.objects import built_in_names, find
from prngfp._cli._terminal import PASSED, paragraph, size_in_bytes, widen
from prngfp._core.generator import family_of
from prngfp._interop.bits import never_closes

_EXAMPLES = """\
examples:
  prngfp bytes pcg64 | RNG_test stdin64
  prngfp bytes my_module:g --size 100M --output sample.bin
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Write a generator's unbiased bits as raw bytes, lowest bit first."
    names = paragraph(f"built-in generators: {', '.join(built_in_names())}", "  ")
    parser.epilog = f"{_EXAMPLES}\n{names}"
    add = parser.add_argument
    add("generator", metavar="GENERATOR", help="a built-in name, module:name or file.py:name")
    add("--seed", type=int, metavar="N", help="for a generator that takes one (default: 1)")
    add("--size", type=size_in_bytes, help="such as 64M (default: until the pipe is closed)")
    add("-o", "--output", metavar="FILE", help="write there, not to standard output")


def run(options: argparse.Namespace) -> int:
    sink = sys.stdout.buffer
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(sys.stderr))  # a user's print must not join the bytes
        g = find(options.generator, options.seed)
        family_of(g, options.generator)
        if options.size is None and (options.output or never_closes(sink)):
            raise ValueError("give --size, unless the output is a pipe that its reader will close")
        if options.output:
            sink = stack.enter_context(open(options.output, "wb"))
        if sink.isatty():
            raise ValueError("raw bytes would garble the terminal: pipe them, or give --output")
        widen(sink)
        pf.write_bytes(g, sink, options.size)
    return PASSED
