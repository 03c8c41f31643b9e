"""The lenient parser: from tokens to a syntax tree in the user's own algebraic form.

It takes any notation that has one reading, and names the choice where there are two. It is a
recursive descent with one method for each level of precedence. The loosest are here, and the others
in `arithmetic.py` and `operands.py`.
"""

from collections.abc import Set
from itertools import pairwise

from ..kernel import Rejected, syntax
from ..kernel.syntax import And, Expression, Formula, Node, Not, Or, Relation
from .brackets import CLOSING, PREDICATES, is_predicate
from .cursor import shown
from .errors import Misread, ambiguous
from .operands import Operands
from .tokens import Token

_ENDS_FORMULA = frozenset(("and", "or", "=>", "<=>", ",", "", *CLOSING.values()))


class Parser(Operands):
    def parse(self) -> Node:
        if self.next.kind == "end":
            raise Misread("the formula is empty", 0)
        try:
            node = self.formulas()
        except Rejected as error:
            raise Misread(str(error), self.last.offset) from None
        if self.next.text in CLOSING.values():
            raise Misread(f"this '{shown(self.next.text)}' closes no bracket", self.next.offset)
        if self.next.text:
            raise self.expected("an operator or the end")
        return node

    def joined(self, connective: type[And | Or], parts: list[Node]) -> Node:
        if len(parts) == 1:
            return parts[0]
        formulas: list[Formula] = []
        for part in map(self.formula, parts):
            formulas += part.parts if isinstance(part, connective) else [part]
        return connective(tuple(formulas))

    def formulas(self) -> Node:
        """Formulas between commas, or one arrow between two."""
        items, commas = [self.arms()], list[Token]()
        parts = [self.joined(Or, items[0])]
        while self.next.text == ",":
            self.refuse_doubtful_comma(parts[-1])
            commas.append(comma := self.next)
            self.position += 1
            items.append(self.arms())
            parts.append(self.joined(Or, items[-1]))
            if _may_share_bounds(*parts[-2:]):
                raise _shared_bounds(comma)
        if _may_list_cases(items):
            readings = "'(A, B) or (C, D)'", "'A, (B or C), D'"
            raise ambiguous("a comma on each side of 'or'", *readings, commas[0].offset)
        arrow = self.next
        if not self.take("=>", "<=>"):
            return self.joined(And, parts)
        left, right = parts[-1], self.joined(Or, self.arms())
        if not isinstance(left, Formula) or not isinstance(right, Formula):
            reason = f"'{arrow.text}' joins two relations; write >= for 'at least'"
            raise Misread(reason, arrow.offset)
        if len(parts) > 1 or self.next.text == ",":
            raise ambiguous("a comma beside an arrow", "(A, B) => C", "A, (B => C)", arrow.offset)
        if self.next.text in ("=>", "<=>"):
            readings = "A => (B => C)", "(A => B) and (B => C)"
            raise ambiguous("a chain of arrows", *readings, self.next.offset)
        forward = self.joined(Or, [Not(left), right])
        if arrow.text == "=>":
            return forward
        self.numbers.copy(forward, 1)
        return self.joined(And, [forward, self.joined(Or, [Not(right), left])])

    def refuse_doubtful_comma(self, before: Node) -> None:
        """In `0 < a, b < 1`, the comma may separate relations or variables."""
        self.refuse_decimal_comma()
        if not isinstance(before, Formula):
            reason = "this comma is ambiguous; only bare names can share a relation, as in a, b > 0"
            raise Misread(reason, self.next.offset)
        has_name = self.tokens[self.position - 2].text in syntax.OPERATORS
        if has_name and self.last.kind == self.ahead(1).kind == "name":
            is_repeated = self.last.text == self.ahead(1).text  # a < b, b < c reads one way only
            if not (is_repeated and self.ahead(2).text in syntax.OPERATORS):
                raise _shared_bounds(self.next)

    def arms(self) -> list[Node]:
        """What stands between one `or` and the next."""
        arms: list[list[Node]] = [[self.negation()]]
        while word := self.take("and", "or"):
            self.formula(arms[-1][-1])
            if word == "or":
                arms.append([])
            arms[-1].append(self.formula(self.negation()))
        return [self.joined(And, arm) for arm in arms]

    def negation(self) -> Node:
        negations = 0
        while self.next.text == "not" or (self.next.text == "!" and self.ahead(1).text == "("):
            self.position += 1
            negations += 1
        if self.is_logical_call():
            node = self.logical_call()
        elif self.position in self.brackets.logical and self.next.text != "|(":
            with self.inside():
                node = self.formulas()
            if self.next.text not in _ENDS_FORMULA:
                self.expression(node)
        elif negations and self.next.kind == "name" and self.ahead(1).text == ",":
            readings = "not (a, b > 0)", "not a > 0 and not b > 0"
            raise ambiguous("'not' before a list", *readings, self.last.offset)
        else:
            node = self.chain()
        for _ in range(negations):
            node = Not(self.formula(node))
        return node

    def is_logical_call(self) -> bool:
        """As in Or(A, B) and Eq(u, v). But a text that starts `or (A)` has lost its beginning."""
        if self.next.text not in ("and", "or"):
            return is_predicate(self.next)
        return self.ahead(1).text in ("(", "[") and not self.ahead(1).gap

    def logical_call(self) -> Node:
        name = self.next
        self.position += 1
        meaning = PREDICATES.get(name.text, name.text)
        is_relation = meaning in syntax.OPERATORS
        parts: list[Node] = []
        with self.inside():
            while not parts or self.take(","):
                parts.append(self.sum() if is_relation else self.joined(Or, self.arms()))
        if meaning in ("and", "or") and len(parts) > 1:
            return self.joined(And if meaning == "and" else Or, parts)
        if len(parts) != 2:
            raise Misread(f"{name.text} takes two arguments, but has {len(parts)}", name.offset)
        if is_relation:
            return Relation(self.expression(parts[0]), meaning, self.expression(parts[1]))
        return self.joined(Or, [Not(self.formula(parts[0])), parts[1]])

    def chain(self) -> Node:
        sides = [self.names(before={*syntax.OPERATORS, "∈"}) or [self.sum()]]
        if self.take("∈"):
            return self.interval(sides[0])
        operators: list[str] = []
        while operator := self.take(*syntax.OPERATORS):
            if operators and self.seam:
                raise _two_formulas(self.seam)
            if operator == "!=" and "!=" in operators:
                reason = "a chain of != is ambiguous; write each pair, joined by 'and'"
                raise Misread(reason, self.last.offset)
            operators.append(operator)
            self.seam = self.sign_between_numbers() if len(operators) > 1 else None
            may_list = len(sides) == len(sides[0]) == 1
            sides.append((may_list and self.names(before=_ENDS_FORMULA - {","})) or [self.sum()])
        links: list[Node] = []
        for (lefts, rights), operator in zip(pairwise(sides), operators, strict=True):
            links += self.related(lefts, operator, rights)
        return self.joined(And, links or [sides[0][0]])

    def sign_between_numbers(self) -> Token | None:
        """In `0 < x < 1 - 1 < y < 1`, two chains have met, however the sign is spaced."""
        left, sign, right, after = map(self.ahead, range(4))
        is_sum = left.kind == right.kind == "number" and sign.text in ("+", "-")
        return sign if is_sum and after.text in syntax.OPERATORS else None

    def names(self, before: Set[str]) -> list[Expression]:
        """Two or more bare names between commas, if they come next and such a token follows."""
        count = 1
        while self.ahead(2 * count - 2).kind == "name" and self.ahead(2 * count - 1).text == ",":
            count += 1
        last, after = self.ahead(2 * count - 2), self.ahead(2 * count - 1)
        if count == 1 or last.kind != "name" or after.text not in before:
            return []
        names = [self.operand()]
        while len(names) < count:
            self.take(",")
            names.append(self.operand())
        return names

    def related(self, lefts: list[Expression], sign: str, rights: list[Expression]) -> list[Node]:
        self.numbers.copy(lefts[0], len(rights) - 1)
        self.numbers.copy(rights[0], len(lefts) - 1)
        return [Relation(left, sign, right) for left in lefts for right in rights]

    def interval(self, members: list[Expression]) -> Node:
        opening = self.take("[", "(")
        if not opening:
            raise self.expected("an interval such as [0, 1]")
        low = self.end("-")
        if not self.take(","):
            raise self.expected("',' between the ends of the interval")
        high, closing = self.end("+"), self.take("]", ")")
        if not closing:
            raise self.expected("']' or ')'")
        links = self.related([low], "<=" if opening == "[" else "<", members) if low else []
        links += self.related(members, "<=" if closing == "]" else "<", [high]) if high else []
        if not links:
            raise Misread("every variable is real; leave this interval out", self.last.offset)
        return self.joined(And, links)

    def end(self, sign: str) -> Expression | None:
        """An end of an interval, which is None for an infinity of this sign."""
        if self.next.text == sign and self.ahead(1).text == "∞":
            self.position += 2
            return None
        return None if sign == "+" and self.take("∞") else self.sum()


def _may_list_cases(items: list[list[Node]]) -> bool:
    """As in `x = 0, y = 1 or x = 1, y = 0`: each case lists the same variables."""
    cases: list[list[Node]] = [[]]
    for first, *others in items:
        cases[-1].append(first)
        cases += [[arm] for arm in others]
    lists = [case for case in cases if len(case) > 1]
    if len(lists) < 2:
        return False
    names = [
        {node for part in case for node in syntax.walk(part) if isinstance(node, syntax.Variable)}
        for case in lists
    ]
    return any(a <= b or b <= a for a, b in pairwise(names))


def _may_share_bounds(first: Node, second: Node) -> bool:
    """As in `0 < |a|, |b| < 1`: the same sense, with constants at the far ends alone."""
    if not (isinstance(first, Relation) and isinstance(second, Relation)):
        return False
    if first.operator[0] != second.operator[0] or first.operator[0] not in "<>":
        return False
    sides = (first.left, first.right, second.left, second.right)
    varies = [any(isinstance(n, syntax.Variable) for n in syntax.walk(side)) for side in sides]
    return varies == [False, True, True, False] and first.right != second.left


def _shared_bounds(comma: Token) -> Misread:
    readings = "'0 < a and b < 1'", "'0 < a < 1 and 0 < b < 1'"
    return ambiguous("as in 0 < a, b < 1, this comma", *readings, comma.offset)


def _two_formulas(seam: Token) -> Misread:
    if seam.text in ("+", "-"):
        one = f"'{seam.text}' with one space on each side to go on with the sum"
    else:
        one = "'*' here for a product"
    return Misread(f"ambiguous: write {one}, or 'and' between two relations", seam.offset)
