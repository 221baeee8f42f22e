"""How fast `prngfp test` turns text into words, beside `xxd -r -p` on plain hex."""

import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np

import prngfp as pf
from prngfp._cli._inputs import files
from prngfp._cli._inputs.sample import Request
from tests.cli.layouts import SAME_BYTES, SAME_NUMBERS, lines

SIZE = 24 * 10**6  # characters
LAYOUTS = {
    **{name: SAME_BYTES[name] for name in ["hex, as xxd -p", "hex", "hex bytes", "base64"]},
    **{name: SAME_BYTES[name] for name in ["bits", "bits, 8 to a line", "bits, spaced"]},
    **{name: SAME_BYTES[name] for name in ["xxd", "hexdump -C", "xxd -i", "od"]},
    **{name: SAME_NUMBERS[name][0] for name in ["%x", "%032b", "decimal"]},
    "%08x": lambda words: lines(words, "{:08x}"),
}


def _seconds(path):
    start = time.perf_counter()
    with ExitStack() as stack:
        words = files.sample(str(path), Request(), stack).words
        while len(pf.to_array(words, 2**18)):
            pass
    return time.perf_counter() - start


def run():
    words = np.random.default_rng(1).integers(2**32, size=30_000, dtype=np.uint32)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for name, layout in LAYOUTS.items():
            text = text.encode() if isinstance(text := layout(words), str) else text
            size = path.write_bytes(text * (SIZE // len(text)))
            yield f"{name:20} {size / min(_seconds(path), _seconds(path)) / 1e6:5.0f} MB/s"
            if name == "hex, as xxd -p":
                start = time.perf_counter()
                subprocess.run(["xxd", "-r", "-p", path], stdout=subprocess.DEVNULL, check=True)
                yield f"{'  xxd -r -p':20} {size / (time.perf_counter() - start) / 1e6:5.0f} MB/s"
