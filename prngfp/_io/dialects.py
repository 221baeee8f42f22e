"""What separates the cells of a table. Each candidate is tried on the lines, strongest first."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from prngfp._io.delimited import COMMA_AND_SPACE, COMMENT, DECLARATION, SPACES
from prngfp._io.headings import HEADING, find_names
from prngfp._io.numerals import is_count, is_number, plain_number, value_of
from prngfp._io.readings import Assumption, Fit, Reading, choose
from prngfp._io.text import Piece, Text
from prngfp._support.display import brief

_QUOTED = re.compile(r'"[^"]*"')
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_DIGIT = re.compile(r"\d")
_SIGNS = "%$€£°"
_ONE_COMMA = re.compile(
    rf"(?P<before>[^,]*\s|[{_SIGNS}])?[-+\u2212]?(?P<whole>\d+|\d{{1,3}}(?:\.\d{{3}})+|(?=,))"
    rf"(?:,(?P<fraction>\d+)(?:[eE][-+]?\d+)?)?(?P<after>\s[^,\d]*|[{_SIGNS}])?"
)


class _Lines(NamedTuple):
    """The lines of a sample, with each quoted cell masked as _."""

    heading: str  # the last line above the numbers, if there is one
    data: list[str]
    start: int  # the number of the first line of numbers
    tabs: list[int]  # how many each line of numbers has, counting those at its ends

    def mostly(self, found: Iterable[object]) -> bool:
        return 2 * sum(map(bool, found)) > len(self.data)

    def mostly_have(self, text: str) -> bool:
        return self.mostly(text in line for line in self.data)

    def numbers(self, delimiter: str | None) -> int:
        return sum(is_number(cell.strip()) for line in self.data for cell in line.split(delimiter))


def _lines(sample: Piece) -> _Lines:
    filled = [
        (number, _QUOTED.sub("_", line.removeprefix('""')).strip() or "_", _DIGIT.search(line))
        for number, line in enumerate(sample.lines(), sample.line)
        if line.strip() and not COMMENT.match(line)
    ]

    def worded(line: str) -> bool:
        cells = re.split(r"[\s,;|]+", _BRACKETED.sub("", line))
        if line == ",0":  # pandas' header for a series, and hardly a way to write zero
            return True
        if re.fullmatch(r"[^\W\d_][^,;|\t]*", line):
            return True
        return not is_number(cells[-1].strip(_SIGNS)) and not is_number(cells[0].strip(_SIGNS))

    above = list(takewhile(lambda entry: worded(entry[1]), filled))
    above = above if len(above) < len(filled) else []
    below = filled[len(above) :]
    data = [line for _, line, digit in (filled if len(above) > len(below) + 2 else below) if digit]
    start = below[0][0] if below else sample.line
    tabs = [line.count("\t") for line in sample.lines()[start - sample.line :] if line.strip()]
    # numpy.savetxt writes its header as a comment.
    remark = sample.lines()[: start - sample.line][-1:]
    commented = (
        remark[0].lstrip("# ") if remark and re.fullmatch(r"# ?[^\s,]+,\S+", remark[0]) else ""
    )
    return _Lines(above[-1][1] if above else commented, data, start, tabs)


def _is_text_in_a_cell(delimiter: str, lines: _Lines) -> bool:
    """Whether the header and the rows agree on commas, and `delimiter` only occurs within cells."""
    commas = lines.heading.count(",")
    agreed = commas and all(line.count(",") == commas for line in lines.data)
    unheaded = delimiter not in lines.heading
    return bool(agreed) and unheaded and lines.numbers(",") > lines.numbers(delimiter)


def _tabs_only_align(lines: _Lines) -> bool:
    """Tabs that merely align columns come in runs, or mixed with spaces."""
    full = [line for line in lines.data if is_number(line.split()[-1])]
    ragged = len({line.count("\t") for line in full}) > 1
    placed = len(lines.tabs) > 2 and len(set(lines.tabs[:-1])) == 1 and lines.tabs[0] > 1
    return ragged and not placed and len({len(line.split()) for line in full}) == 1


def _is_spaced(line: str) -> bool:
    """Whether spaces separate the numbers of this line, and its commas are within numbers."""
    words = line.split()
    within = (is_number(word) and not word.endswith(",") for word in words if "," in word)
    return len(words) > 1 and all(within) and sum(map(is_number, words)) > 1


def _is_list_with_decimal_commas(line: str) -> bool:
    cells = [cell.strip() for cell in line.rstrip(",").split(COMMA_AND_SPACE)]
    with_commas = [cell for cell in cells if "," in cell]
    return len(cells) > 1 and bool(with_commas) and all(plain_number(c, ",") for c in with_commas)


def _fits_of_commas(lines: _Lines, matches: Sequence[re.Match[str]]) -> tuple[Fit, Fit]:
    """How well lines such as 0,25 fit one number each, and how well two cells each."""
    pairs = [match for match in matches if match["fraction"]]
    wholes, fractions = ([pair[part] for pair in pairs] for part in ("whole", "fraction"))
    lengths = set(map(len, fractions))
    ragged = len(pairs) < len(matches)
    padded = any(len(digits) > 1 and digits[0] == "0" for digits in fractions)
    zero_ended = len(lengths) > 1 and any(digits[-1] == "0" for digits in fractions)
    below_one = set(wholes) <= {"", "0"}
    counted = is_count(list(map(value_of, wholes)))
    labels = {pair["before"] for pair in pairs}
    quoted = all(label and label.endswith("_ ") for label in labels)
    signed = any(re.search(f"[{_SIGNS}]", pair[0]) for pair in pairs)
    heading = _BRACKETED.sub("", lines.heading)
    if "," in heading:
        # Its comma may be punctuation, as in "Time, min", all the more if a space follows it.
        named = find_names(heading.split(","), rf"{HEADING}|[a-c]\d?") or (
            counted and len(pairs) > 2
        )
        prose = COMMA_AND_SPACE in heading and not zero_ended
        fractional = len(pairs) > 2 and max(lengths) > 1 and below_one
        decimal = ragged or fractional or (padded and len(lengths) > 1)
        one = not named and labels == {None} and (prose or decimal)
        return Fit.GOOD if one else Fit.NONE, Fit.NONE if one and prose and decimal else Fit.GOOD
    if ragged or padded or below_one or signed or quoted:
        return Fit.GOOD, Fit.NONE
    if len(labels) == 1 and None not in labels and len(pairs) > 1:  # as in "Run 1,5", "Run 2,7"
        return Fit.NONE, Fit.GOOD
    # R writes a name for each row, and none in the header.
    row_names = counted and len(pairs) > 2 and len(set(fractions)) > 1
    if not lines.heading or (row_names and (heading in ("x", "0") or len(pairs) > 5 or zero_ended)):
        return Fit.GOOD, Fit.GOOD
    return Fit.GOOD, Fit.POSSIBLE if row_names else Fit.NONE


def _commas_are_decimal(lines: _Lines, rest: Text) -> tuple[bool, tuple[Assumption, ...]]:
    found = [_ONE_COMMA.fullmatch(line) for line in lines.data if len(line) < 200]
    matches = [match for match in found if match and (match["fraction"] or is_number(match[0]))]
    pairs = [match for match in matches if match["fraction"]]
    pointed = any(re.fullmatch(r"\d+,-?\d*\.\d+", line) for line in lines.data)
    if not pairs or pointed or 2 * len(matches) < len(lines.data):
        return False, ()
    one, two = _fits_of_commas(lines, matches)
    if one == two and not lines.heading:  # a later line may rule out one or the other
        if any(re.search(r"(?m),0\d|^-?\d+$", piece.text) for piece in rest):
            two = Fit.NONE
        elif any(re.search(r",-?\d+\.|,-", piece.text) for piece in rest):
            one = Fit.NONE
    readings = [
        Reading(True, one, "it is one number", "decimal=','"),
        Reading(False, two, "it is two", "decimal='.'"),
    ]
    return choose(f"line {lines.start}: {brief(pairs[0][0])} is ambiguous", readings)


def _commas_group_digits(lines: _Lines) -> bool:
    """Whether each line is one number such as 1,250.5, under one name or behind a currency sign."""
    bare = [line.strip(f"{_SIGNS} ") for line in lines.data]
    single = bare != lines.data or (lines.heading and "," not in _BRACKETED.sub("", lines.heading))
    shorter = any("," not in line for line in bare)
    counted = len(bare) > 2 and is_count([value_of(line.split(",")[0]) for line in bare])
    return bool(single or shorter) and not counted and all(plain_number(n, ".") for n in bare)


def _strongest(lines: _Lines, decimal: str | None, several: bool) -> str | None:
    """The first delimiter that most lines contain, or None if bare commas leave it open."""
    for delimiter in ";|":
        if lines.mostly_have(delimiter) and not _is_text_in_a_cell(delimiter, lines):
            return delimiter
    if lines.mostly_have("\t") and not lines.mostly_have(",\t"):
        return SPACES if _tabs_only_align(lines) else "\t"
    grouped = any(re.search(r"\d[\xa0\u202f\u2009]\d", line) for line in lines.data)
    if grouped and not several and all(map(is_number, lines.data)):
        return "\t"  # there is none, and these spaces set off thousands
    if not lines.mostly_have(",") or lines.mostly(map(_is_spaced, lines.data)):
        return SPACES
    if decimal != "." and lines.mostly(map(_is_list_with_decimal_commas, lines.data)):
        tight = "," in lines.heading.replace(COMMA_AND_SPACE, "")
        return "," if tight else COMMA_AND_SPACE
    if decimal == ",":
        quoted = lines.mostly_have(",_") or lines.mostly_have("_,")
        return "," if quoted or not lines.numbers(None) else SPACES
    if lines.mostly(re.match(r"\[\d+,\]", line) for line in lines.data):  # R prints a matrix so
        return SPACES
    return "," if several else None


def delimiter_of(
    sample: Piece, rest: Text, decimal: str | None, several: bool
) -> tuple[str, tuple[Assumption, ...]]:
    """What separates the cells. `several` says that one column would make no sense."""
    if declared := DECLARATION.fullmatch(sample.text.partition("\n")[0]):
        return declared[1], ()
    lines = _lines(sample)
    if delimiter := _strongest(lines, decimal, several):
        return delimiter, ()
    one, assumptions = (False, ()) if decimal else _commas_are_decimal(lines, rest)
    return SPACES if one or _commas_group_digits(lines) else ",", assumptions
