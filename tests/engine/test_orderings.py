"""Splits into orderings: like cases once, signs of products, and comparisons of what is defined."""

import pytest

from certify.core.journal import Journal
from certify.engine import schedule
from certify.engine.algebra import Expander
from certify.engine.presolve.denominators import translated
from certify.engine.proofs.emit import emit
from certify.engine.proofs.facts import Identity, Term
from certify.engine.splits.differences import Gaps, signs_of
from certify.engine.splits.orderings import by_unlike_orders
from certify.kernel.proof import check_proof
from printed import referee
from searching import settle, statement

SIGNS = ["a >= 0", "b >= 0", "c >= 0"]


@pytest.mark.parametrize(
    ("claim", "cases"),
    [
        ("a^3 + b^3 + c^3 >= 3*a*b*c", 1),
        ("a^3 + b^3 + c^3 >= a^2*b + b^2*c + c^2*a", 2),
        ("2*a^2 + b^2 + c^2 >= 2*a*b + 2*a*c", 3),
        ("3*a^2 + 2*b^2 + c^2 >= 4*a*b + 2*a*c", 6),
    ],
)
def test_like_orderings_are_refuted_once(claim, cases):
    subject = statement(SIGNS, claim)
    given = translated(subject.conditions, expand := Expander(subject.names))
    seen = []

    def refute(facts, links):
        yield 0
        seen.append(links)
        gaps = Gaps(links, signs_of({0, 1, 2}, facts))
        return Identity([Term((given[3],)), *gaps.terms(gaps.written(-given[3].polynomial))])

    found = schedule.run(by_unlike_orders(expand.ring.gens(), given, refute), Journal(60))
    assert len(seen) == cases
    proof = emit(found, given, subject)
    check_proof(subject, proof)
    problem = {"variables": list("abc"), "assume": SIGNS, "prove": subject.prove}
    assert referee({"status": "proved", "problem": problem, "proof": proof}) == cases


def test_the_signs_of_products_need_no_cases():
    record = settle(["(a - b)*(a - c) > 0", "(c - b)*(c - a) > 0"], "(a - b)*(b - c) > 0")
    assert record["proof"].keys() == {"identity"}
    assert record["search"]["method"] == "signs of factors"


def test_a_weak_sign_is_not_taken_for_a_strict_one():
    record = settle(["(a - b)*(a - c) >= 0", "(c - b)*(c - a) > 0"], "(a - b)*(b - c) > 0")
    assert record["status"] == "refuted"
