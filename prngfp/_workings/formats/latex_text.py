"""One cell or note in LaTeX: our formulas as mathematics, and all else letter for letter."""

import re
import unicodedata
from itertools import groupby
from operator import attrgetter

from more_itertools import chunked

from prngfp._support.display import Figure, cell_text
from prngfp._workings.text import pieces

_LONG_WORD, _LONG_IN_A_COLUMN = 30, 8  # characters, beyond which a line may break within a word

# Each of these prints as itself in any font encoding, and under babel's Spanish shorthands.
_ESCAPES = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # else a preceding \\ would read it
    **{char: rf"\texttt{{\char{ord(char)}}}" for char in '"`^~'},
    "'": "{'}",
    "\\": r"\textbackslash{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\u2013": r"\textendash{}",
    "\u2014": r"\textemdash{}",
    "\u2018": r"\textquoteleft{}",
    "\u2019": r"\textquoteright{}",
    "“": r"\textquotedblleft{}",
    "”": r"\textquotedblright{}",
    "…": r"\dots{}",
    "ª": r"\textsuperscript{a}",
    "º": r"\textsuperscript{o}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "€": r"\texteuro{}",
}
_GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|"
    "upsilon|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi|Psi|Omega"
)
_SIGNS = {
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "±": r"\pm",
    "·": r"\cdot",
    "∞": r"\infty",
    "→": r"\to",
    "√": r"\surd",
    "∑": r"\sum",
    "«": r"\scriptstyle\ll",
    "»": r"\scriptstyle\gg",
    "²": "{}^2",
    "³": "{}^3",
    "°": r"{}^\circ",
    "\N{MULTIPLICATION SIGN}": r"\times",
    "\N{MINUS SIGN}": "-",
    "\N{MICRO SIGN}": r"\mu",
    **{
        unicodedata.lookup(
            f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('mb', 'm')}"
        ): f"\\{name}"
        for name in _GREEK.split("|")
    },
}
_AS_TYPED = "áéíóúüñÁÉÍÓÚÜÑ¿¡ßæÆøØœŒ"
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def typeset(value: object, narrow: bool = False) -> str:
    longest = _LONG_IN_A_COLUMN if narrow else _LONG_WORD
    if isinstance(value, int | float | Figure):
        return _formula(cell_text(value), longest)
    groups = groupby(
        (p for p in pieces(value if isinstance(value, str) else "-") if p.content),
        attrgetter("is_math"),
    )
    stretches = ((is_math, "".join(p.content for p in group)) for is_math, group in groups)
    return "".join((_formula if is_math else _prose)(text, longest) for is_math, text in stretches)


def spell(char: str) -> str:
    """The character, or its code point if pdflatex's usual fonts lack it."""
    return char if _character(char) else f"[U+{ord(char):04X}]"


def _character(char: str) -> str | None:
    if char in _SIGNS:
        return rf"\ensuremath{{{_SIGNS[char]}}}"
    if char in _ESCAPES or char.isascii() or char in _AS_TYPED:
        return _ESCAPES.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return None


def _prose(text: str, longest: int) -> str:
    shown = "".join(map(spell, cell_text(unicodedata.normalize("NFC", text))))
    words = (
        _breakable([_character(char) or "" for char in word], longest) for word in shown.split(" ")
    )
    lines = "\n".join(map(" ".join, chunked(words, 50)))  # TeX limits the length of a line
    return re.sub(r"([-,])(?=\1)", r"\1\\kern.1em", re.sub(r"\n\s*\n", "\n", lines))  # no ligatures


def _breakable(characters: list[str], longest: int) -> str:
    if len(characters) <= longest or ("".join(characters).isalpha() and len(characters) < 14):
        return "".join(characters)
    return "\\penalty500\\relax%\n".join(map("".join, chunked(characters, 4)))


_TOKENS = re.compile(
    r"""(?P<number> \d+\.?\d* ) (?: e\+?(?P<exponent> -?\d+ ) )?
    | \^ (?P<power> [\d.]+ | [a-z] )
    | (?P<opening> (?: sqrt | floor | ceil | \^ | _ )? \( )
    | (?P<closing> \) )
    | (?P<sign> X\^2 | sum\ of | suma\ de | max\ of | máximo\ de | [<>!]= | \.\.\. | [*%] )
    | (?P<letter> [a-zA-Z] ) (?P<index> \d+ )
    | (?P<word> [^\W\d_]{2,} ) (?: \ (?=\w) )?""",
    re.VERBOSE,
)
_BRACKETS = {
    "(": ("(", ")"),
    "sqrt(": (r"\sqrt{", "}"),
    "floor(": (r"\lfloor ", r"\rfloor "),
    "ceil(": (r"\lceil ", r"\rceil "),
    "^(": ("^{", "}"),
    "_(": ("_{", "}"),
}
_SYMBOLS = {
    **{name: f"\\{name}" for name in [*_GREEK.split("|"), "ln", "exp", "max"]},
    **dict.fromkeys(["sum of", "suma de"], r"\sum"),
    **dict.fromkeys(["max of", "máximo de"], r"\max\;"),
    **dict.fromkeys(["mod", "%"], r"\mathbin{\textrm{mod}}"),
    "xor": r"\oplus",
    "X^2": r"\chi^2",
    "<=": r"\le",
    ">=": r"\ge",
    "!=": r"\ne",
    "...": r"\cdots",
    "*": r"\cdot",
    "inf": r"\infty",
}


def _formula(text: str, longest: int) -> str:
    """Our own formula, which is written as a terminal shows it. It is never a user's text."""
    closers: list[str] = []

    def convert(token: re.Match[str]) -> str:
        if token["number"]:
            scale = rf"\times 10^{{{int(token['exponent'])}}}" if token["exponent"] else ""
            return _breakable(list(token["number"]), longest) + scale
        if token["power"]:
            return f"^{{{token['power']}}}"
        if token["opening"]:
            opener, closer = _BRACKETS[token["opening"]]
            closers.append(closer)
            return opener
        if token["closing"]:
            return closers.pop() if closers else ")"
        if token["letter"]:
            return f"{token['letter']}_{{{token['index']}}}"
        return _SYMBOLS.get(token["sign"] or token["word"], rf"\textrm{{{token[0]}}}") + " "

    return f"${_TOKENS.sub(convert, text.replace('**', '^')).strip()}$"
