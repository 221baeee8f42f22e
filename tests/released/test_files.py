"""Files are read, and workings are written, with the figures of the release."""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

import prngfp as pf
from tests.released import pins

LCG = pf.lcg(a=17, c=43, m=100, seed=27)
COUNTING = bytes(range(200, 232))


def read(reader, text, **options):
    with TemporaryDirectory() as folder:
        path = Path(folder, "input.txt")
        path.write_text(text, encoding="utf-8")
        return reader(path, **options)


def numbers(text, **options):
    return read(pf.read_numbers, text, **options)


def length(text, **options):
    instance = read(pf.aco.load, text, **options)
    return instance.length(range(3))


def words(bits):
    return pf.read_words(io.BytesIO(COUNTING), bits)


def figures(working):
    """Headings may be reworded."""
    return [[x for x in row.values() if not isinstance(x, str)] for row in working.rows]


CASES = [
    r"numbers('id;u\n1;0,25\n2;0,5\n')",
    r"numbers('a,b\n7,0.25\n3,0.5\n', column='b')",
    r"numbers('0.1 0.2\n0.3 0.4\n', grid='columns')",
    r"numbers('2024\n7\n3\n', header=True)",
    r"length('0 0\n3 4\n6 0\n', header=False, layout='coordinates')",
    r"length('0 5 6\n5 0 7\n6 7 0\n', layout='matrix')",
    *(f"words({bits})" for bits in (8, 16, 32, 64)),
    "figures(pf.steps(LCG, 4))",
    "figures(pf.steps(pf.middle_square(digits=4, seed=5735), 3, language='es'))",
    "figures(pf.hand_in('Ana', pf.steps(LCG, 2), title='TP 1', language='es'))",
    "figures(pf.stats.chi_square(5)(first(100, source())).working())",
    "figures(pf.variates.exponential(2).working([0.1, 0.7]))",
]


@pins.each(CASES)
def test_files_and_workings(case):
    pins.check("files", case, globals())
