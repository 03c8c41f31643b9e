"""Tokens as plain text, as LaTeX and as MathML."""

import unicodedata
from collections.abc import Iterator
from html import escape

from .document import Prose
from .tokens import (
    GREEK,
    Break,
    Digits,
    Math,
    Name,
    Operator,
    Raised,
    Rooted,
    Stacked,
    Symbol,
    Token,
    Words,
)

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_PLAIN = {"adjacent": "·", "spaced": "·", "neg": "-", "·": "·", "(": "(", ")": ")", "/": "/"}
_PLAIN |= {"tight": "", "|(": "|", ")|": "|", ",": ", ", "'": "'"}
_OPERATORS = {"Σ": r"\sum", "√": r"\surd", "∛": r"{}^3\!\surd", "min": r"\min", "max": r"\max"}
_LATEX = {
    "adjacent": "",
    "tight": "",
    "spaced": r"\,",
    "neg": "{-}",
    "|(": r"\lvert ",
    ")|": r"\rvert ",
    "→": r"\to ",
    "↔": r"\leftrightarrow ",
    "·": r"\cdot ",
    "≥": r"\ge ",
    "≤": r"\le ",
    "≠": r"\ne ",
    "≈": r"\approx ",
}
_MATHML = {
    "|(": '<mo stretchy="false" lspace="0" rspace="0">|</mo>',
    ")|": '<mo stretchy="false" lspace="0" rspace="0">|</mo>',
    "'": '<mo lspace="0" rspace="0">′</mo>',
    "adjacent": "",
    "tight": "",
    "spaced": '<mspace width=".17em"/>',
    "neg": '<mo form="prefix">−</mo>',
    "/": '<mo lspace="0" rspace="0">/</mo>',
}
_LATEX_LETTERS = {letter: f"\\{word} " for word, letter in GREEK.items()} | {
    "ε": r"\varepsilon ",
    "_": r"\_",
    **{chr(ord("₀") + digit): f"{{}}_{digit}" for digit in range(10)},
}


def chunks(math: Math) -> Iterator[tuple[int, Math]]:
    """The runs of tokens that no line break may part, each with the depth of the break before."""
    depth, run = 0, Math()
    for token in math:
        if isinstance(token, Break):
            if run:
                yield depth, run
            depth, run = token.depth, []
        else:
            run.append(token)
    yield depth, run


def plain(math: Math) -> str:
    return "".join(map(_plain, math))


def plain_prose(prose: Prose) -> str:
    return "".join(part if isinstance(part, str) else plain(part) for part in prose)


def _plain(token: Token) -> str:
    match token:
        case Digits(text) | Name(text) | Words(text):
            return text
        case Symbol(text):
            return _PLAIN.get(text, f" {text} ")
        case Raised(base, int(exponent)):
            return _plain(base) + str(exponent).translate(_SUPERSCRIPTS)
        case Raised(base, exponent):
            return f"{_plain(base)}^({exponent})"
        case Rooted(index, inside):
            is_bare = len(inside) == 1 and isinstance(inside[0], Digits | Name)
            return "√∛"[index - 2] + (plain(inside) if is_bare else f"({plain(inside)})")
        case Operator(text, below, is_alone):
            return text + below + " " * (text == "Σ" and not is_alone)
        case Stacked():
            return plain(token.slashed)
    return ""


def latex(math: Math) -> str:
    return "".join(map(_latex, math))


def _latex(token: Token) -> str:
    match token:
        case Digits(text):
            return text
        case Name(text, is_upright=True):
            return rf"\mathrm{{{text}}}"
        case Name(_, stem, index):
            letters = "".join(map(latex_letter, stem))
            letters = letters if len(stem) == 1 else rf"\mathit{{{letters}}}"
            return f"{letters.rstrip()}_{_grouped(index)}" if index else letters
        case Words(text):
            return rf"\text{{{text}}}"
        case Symbol(text, tall):
            size = r"\Bigl" if text == "(" else r"\Bigr"
            return size + text if tall else _LATEX.get(text, text)
        case Raised(base, exponent):
            return f"{_latex(base).rstrip()}^{_grouped(str(exponent))}"
        case Rooted(index, inside):
            return rf"\sqrt{'[3]' * (index == 3)}{{{latex(inside)}}}"
        case Operator(text, below):
            command = _OPERATORS.get(text, rf"\operatorname{{{text}}}")
            return rf"{command}_{{\mathrm{{{below}}}}}" if below else f"{command} "
        case Stacked(above, below):
            command = r"\tfrac" if token.is_numeric else r"\frac"
            return f"{command}{{{latex(above)}}}{{{latex(below)}}}"
    return ""


def _grouped(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


def latex_letter(character: str) -> str:
    """A character of a name, in math mode. One that pdflatex lacks is given by its code point."""
    if character in _LATEX_LETTERS:
        return _LATEX_LETTERS[character]
    if character.isascii():
        return character
    if (accented := latex_accent(character)) is not None:
        return rf"\textit{{{accented}}}"
    return rf"\textrm{{[U+{ord(character):04X}]}}"


def latex_accent(character: str) -> str | None:
    """A Latin letter with an accent, in text mode."""
    accents = dict(
        zip("\u0300\u0301\u0302\u0303\u0308\u030b\u030c\u0327", "`'^~\"Hvc", strict=True)
    )
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in accents:
        return f"\\{accents[marks[0]]}{{{letter}}}"
    return None


def mathml(math: Math) -> str:
    return "".join(map(_mathml, math))


def _mathml(token: Token) -> str:
    match token:
        case Digits(text):
            return f"<mn>{text}</mn>"
        case Name(_, stem, ""):
            return f"<mi>{stem}</mi>"
        case Name(_, stem, index):
            return f"<msub><mi>{stem}</mi><mn>{index}</mn></msub>"
        case Words(text):
            return f"<mtext>{text.replace(' ', '&nbsp;')}</mtext>"
        case Symbol("(" | ")" as bracket, tall):
            size = ' mathsize="150%"' if tall else ""
            return f'<mo stretchy="false"{size}>{bracket}</mo>'
        case Symbol(text):
            return _MATHML.get(text, f'<mo form="infix">{escape(text.replace("-", "−"))}</mo>')
        case Raised(Name(_, stem, index), exponent) if index:
            return f"<msubsup><mi>{stem}</mi><mn>{index}</mn><mn>{exponent}</mn></msubsup>"
        case Raised(base, exponent):
            return f"<msup>{_mathml(base)}<mn>{exponent}</mn></msup>"
        case Rooted(2, inside):
            return f"<msqrt>{mathml(inside)}</msqrt>"
        case Rooted(index, inside):
            return f"<mroot><mrow>{mathml(inside)}</mrow><mn>{index}</mn></mroot>"
        case Operator("Σ", below):
            return f"<msub><mo>∑</mo><mtext>{below}</mtext></msub>"
        case Operator(text):
            return f"<mi>{text}</mi>"
        case Stacked(above, below):
            style = "" if token.is_numeric else ' displaystyle="true"'
            return f"<mfrac{style}><mrow>{mathml(above)}</mrow><mrow>{mathml(below)}</mrow></mfrac>"
    return ""
