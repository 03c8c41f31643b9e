r"""LaTeX, cut into the tokens of plain text and a few more: \frac, \sqrt, \over and big operators.

SymPy's LaTeX parser is not used, since it guesses where we must refuse: to it, a(b + c) is a call.
"""

import re
from collections.abc import Iterator

from .errors import DERIVATIVE_ADVICE, NOT_READ, Misread, ambiguous, not_polynomial, quoted, short
from .tokens import GREEK, INDICES, SPACE, SUPERSCRIPTS, WEDGE, Token, checked_name, token_at

LATEX = re.compile(r"\$|[_^]\{|[∑∏]_|(?!(?<=/)\\\s)\\(?!/|\[[A-Z][A-Za-z]+\])")

_SPELLINGS = {
    ">=": "ge geq geqslant geqq",
    "<=": "le leq leqslant leqq",
    ">": "gt",
    "<": "lt",
    "!=": "ne neq",
    "*": "cdot times ast",
    "/": "div",
    "and": "land wedge &",
    "or": "lor vee",
    "not": "neg lnot",
    "=>": "implies Rightarrow Longrightarrow rightarrow to",
    "<=>": "iff Leftrightarrow Longleftrightarrow leftrightarrow",
    "∈": "in",
    "∞": "infty",
    "|": "vert mid",
    "|(": "lvert",
    "|)": "rvert",
    "[": "lbrack",
    "]": "rbrack",
    r"\{": "{ lbrace",
    r"\}": "} rbrace",
    r"\frac": "frac dfrac tfrac cfrac",
    r"\over": "over",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
_LETTERS = GREEK | {"epsilon": "ϵ", "varepsilon": "ε", "phi": "ϕ", "varphi": "φ"}
_LETTERS |= {"vartheta": "ϑ", "ell": "ℓ"}
_ADVICE = {
    **dict.fromkeys(("sum", "prod"), r"write \sum_{cyc}, \sum_{sym}, \prod_{cyc}, or each term"),
    **dict.fromkeys(("dots", "ldots", "cdots"), "choose the number of terms, and write each"),
    **dict.fromkeys(("pm", "mp"), r"write the two signs as two formulas, with \land or \lor"),
    **dict.fromkeys(("|", "lVert", "Vert"), r"write a norm out, as in \sqrt{x^2 + y^2}"),
    **dict.fromkeys(("mathbb", "R", "forall"), r"every variable is real; give its sign as x \ge 0"),
    **dict.fromkeys(("bar", "hat", "tilde", "overline"), "use a subscript for a new name"),
    **dict.fromkeys(("dot", "partial", "nabla"), DERIVATIVE_ADVICE),
    **dict.fromkeys(("lfloor", "lceil"), "use a new variable, and assume bounds for it"),
}
_DISPLAYS = "equation|displaymath|math|align|aligned|split|gather|multline|eqnarray"
# What parts two formulas counts as a line break, so that no product or sign reaches across it.
_BREAK = re.compile(
    rf"\$|\\\\|\\[][()]|\\q?quad\b|\\(?:begin|end)\{{(?:{_DISPLAYS})\*?\}}"
    r"|\\(?:label|tag\*?)\s*+(?:\{[^{}]*\}|[0-9])"
)
_BLANK = re.compile(
    rf"(?:(?<=\\[lg]e)|(?<=\\[lg]eq)|(?<=[=<>]))\s*+&|{SPACE}++|~|\\[,;:! ]"
    r"|(?<!&)&(?=\s*+(?:[-+=<>]|\\[lg]eq?(?:slant)?\b))"
    r"|\\(?:displaystyle|textstyle|nonumber|notag|boxed|[lL]arge|small)(?![A-Za-z])"
)
_FULL_STOP = re.compile(rf"[.,;](?:{_BREAK.pattern}|{_BLANK.pattern})*+\Z")
_FONT = r"\\(?:text|textrm|mathrm|mathit|mbox|operatorname)"
_WORD = re.compile(rf"{_FONT}\s*+\{{\s*+([A-Za-z]\w*+)\s*+\}}")
_SIZE = re.compile(r"\\(?:(left|[bB]igg?l)|(right|[bB]igg?r)|[bB]igg?)(?![A-Za-z])\s*+")
_BIG_OPERATOR = re.compile(
    rf"""(?:(?P<sum>\\sum|\\Sigma|[∑Σ])|\\prod|\\Pi|[∏Π])\s*+(?:\\(?:no)?limits\s*+)?_\s*+
    (?P<outer>\{{\s*+)? (?:\\rm\s++)? (?P<inner>{_FONT}\s*+\{{\s*+)?
    (?P<over>cyc|sym)(?:lic|l|metric|m)?\b\.? (?(inner)\s*+\}}) (?(outer)\s*+\}}) (?:\^\{{\}})?""",
    re.VERBOSE,
)
_COMMAND = re.compile(r"\\([A-Za-z]++|.?)", re.DOTALL)
_ROOT_INDEX = re.compile(r"\s*+\[\s*+([^]]{0,40}?)\s*\]")
_BARE_RADICAND = re.compile(r"\s*+([0-9])([0-9.]++)(?<!\.)|\s*+([A-Za-z])([A-Za-z]++)")
_LETTER = rf"[^\W\d_₀-₉{SUPERSCRIPTS}ˆ]"
_RUN = re.compile(rf"(?:{_LETTER}[0-9₀-₉]*+(?:_(?:[0-9]++|{_LETTER}))?)++")
_ONE_OF_RUN = re.compile(rf"{_LETTER}[0-9₀-₉]*+(?:_(?:[0-9]++|{_LETTER}))?")
_ARGUMENT = re.compile(rf"[0-9]|{_LETTER}")
_SUBSCRIPT = re.compile(
    rf"_(?:\{{\s*+(?:{_FONT}\{{(\w++)\}}|([\w\\, ]++))\s*+\}}|([0-9]++|{_LETTER}|\\[A-Za-z]++))"
)
_INDEX = re.compile(rf"\[{INDICES}\]")
_BRACED_STEM = re.compile(rf"\{{\s*+(?:({_LETTER})|\\({'|'.join(_LETTERS)}))\s*+\}}(?=_)")
_EXPONENT_FIRST = re.compile(
    rf"(?<={_LETTER})(\^(?:[0-9]|\{{[^{{}}]*+\}}))({_SUBSCRIPT.pattern})(?!\.?[0-9])"
)
_WEDGE = re.compile(WEDGE)


def tokenize_latex(text: str) -> Iterator[Token]:
    text, position = _EXPONENT_FIRST.sub(r"\2\1", text), 0  # x^2_1 is x_1^2
    wanted, outer = 0, list[int]()  # the arguments still due to a command, here and outside braces
    while True:
        gap, position = _gap(text, position)
        if _FULL_STOP.match(text, position):
            position = len(text)
        token, position = _token(text, position, is_argument=wanted > 0)
        yield token._replace(gap=gap)
        if token.kind == "end":
            return
        if token.text == r"\sqrt":
            index, position = _root_index(text, position)
            yield index
        if token.text == "{":
            outer.append(max(wanted - 1, 0))
        if token.text == "}" and outer:
            wanted = outer.pop()
        else:
            wanted = {r"\frac": 2, r"\sqrt": 1, "{": 0, "(": 0}.get(token.text, max(wanted - 1, 0))


def _gap(text: str, position: int) -> tuple[str, int]:
    pieces = []
    while True:
        if match := _BREAK.match(text, position):
            pieces.append("\n")
        elif match := _BLANK.match(text, position):
            is_thin = match[0] in (r"\,", r"\!")  # any other space that shows counts double
            pieces.append(match[0] if match[0].isspace() else " " if is_thin else "  ")
        else:
            return "".join(pieces), position
        position = match.end()


def _token(text: str, start: int, is_argument: bool) -> tuple[Token, int]:
    """An argument without braces is one character: \\frac12 is a half."""
    if match := _BIG_OPERATOR.match(text, start):
        kind = "sum" if match["sum"] else "prod"
        return Token("symbol", f"\\{kind}_{match['over']}", start, ""), match.end()
    if _WEDGE.match(text, start):
        return token_at(text, start)
    if not is_argument and (match := _BRACED_STEM.match(text, start)):  # MathType's {x}_{1}
        return _name(text, start, match.end(), [match[1] or _LETTERS[match[2]]])
    if match := _SIZE.match(text, start):
        token, end = _delimiter(text, match.end())
        if token.text == "|" and match.lastindex:
            return token._replace(text="|(" if match[1] else "|)"), end
        return token, end
    if match := _WORD.match(text, start):
        word = token_at(match[1], 0)[0]._replace(offset=start)
        if word.text == "e":
            raise Misread(not_polynomial(short(match[0]), "exp", "latex"), start)
        if word.kind == "name":
            return _name(text, start, match.end(), [word.text])
        return word, match.end()
    if match := _COMMAND.match(text, start):
        return _command(text, match)
    match = (_ARGUMENT if is_argument else _RUN).match(text, start)
    if match and match[0].isdigit():
        return Token("number", match[0], start, ""), match.end()
    token, end = token_at(text, start)
    if match and (is_argument or (token.kind == "name" and end <= match.end() + 1)):
        return _name(text, start, match.end(), _ONE_OF_RUN.findall(match[0]))
    return token, end


def _delimiter(text: str, start: int) -> tuple[Token, int]:
    match = _COMMAND.match(text, start)
    token, end = _command(text, match) if match else token_at(text[: start + 1], start)
    if token.kind != "symbol":
        raise Misread("expected a bracket after this change of size", start)
    return token, end


def _command(text: str, match: re.Match[str]) -> tuple[Token, int]:
    word, start, end = match[1], match.start(), match.end()
    if word in _SYMBOLS or word == "sqrt":
        return Token("symbol", _SYMBOLS.get(word, r"\sqrt"), start, ""), end
    if word in _LETTERS:
        return _name(text, start, end, [_LETTERS[word]])
    if word in ("min", "max", "abs"):
        return Token("function", word, start, ""), end
    if word == "not" and text.startswith("=", end):
        return Token("symbol", "!=", start, ""), end + 1
    if word in NOT_READ:
        raise Misread(not_polynomial(match[0], word, "latex"), start)
    advice = f"; {_ADVICE[word]}" if word in _ADVICE else ""
    raise Misread(f"the LaTeX command {quoted(match[0])} is not read here{advice}", start)


def _name(text: str, start: int, end: int, letters: list[str]) -> tuple[Token, int]:
    """The letters, with the subscript that follows the last of them."""
    if match := _SUBSCRIPT.match(text, end) or _INDEX.match(text, end):
        typed = match[match.lastindex or 0].strip("[]")
        spelt = re.sub(r"\\([A-Za-z]+) *", lambda word: _LETTERS.get(word[1], word[1]), typed)
        letters[-1] += "".join(f"_{index}" for index in re.findall(r"[^\s,]+", spelt))
        end = match.end()
    if text.startswith("_", end):
        raise Misread("a subscript must be a number or a name, as in x_{12} or x_{1,2}", end)
    return Token("name", checked_name("".join(letters), start), start, "", tuple(letters)), end


def _root_index(text: str, position: int) -> tuple[Token, int]:
    """The 3 of \\sqrt[3]{x}, or the 2 that goes without saying."""
    match = _ROOT_INDEX.match(text, position)
    index, end = (match[1].strip("{}"), match.end()) if match else ("2", position)
    if not re.fullmatch("[0-9]+", index):
        raise Misread(f"the index of a root must be a whole number, not {quoted(index)}", position)
    if bare := _BARE_RADICAND.match(text, end):
        first, rest = (short(part, 10) for part in bare.groups() if part)
        one, other = rf"\sqrt{{{first}{rest}}}", rf"\sqrt{{{first}}} \cdot {rest}"
        raise ambiguous("a root without braces", one, other, end)
    return Token("number", index, position, ""), end
