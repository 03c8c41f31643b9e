"""Refutations by symmetry, written out and given to the kernel."""

from certify.engine.algebra import Expander
from certify.engine.presolve.denominators import translated
from certify.engine.proofs.emit import emit
from certify.engine.proofs.facts import Identity, Term, combination
from certify.engine.proofs.symmetric import summed, without_loss
from certify.kernel import Statement
from certify.kernel.proof import check_proof

SWAPS = [{0: (1, 1), 1: (0, 1)}, {1: (2, 1), 2: (1, 1)}]


def facts_of(statement):
    expand = Expander(statement.names)
    return translated(statement.conditions, expand), expand.ring.gens()


def test_one_term_stands_for_its_orbit():
    statement = Statement(
        tuple("abc"), ("a > 0", "b > 0", "c > 0"), "a^2 + b^2 + c^2 >= a*b + b*c + c*a"
    )
    given, (a, b, _) = facts_of(statement)
    found = summed(
        SWAPS, given, Identity([Term((given[3],)).scaled(2), Term(square=a - b).scaled(3)])
    )
    proof = emit(found, given, statement)
    assert proof["facts"] == [3]
    check_proof(statement, proof)


def test_schur_is_proved_for_one_ordering_with_its_lemmas_inside():
    claim = "a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= 0"
    statement = Statement(tuple("abc"), ("a >= 0", "b >= 0", "c >= 0"), claim)
    given, (a, b, c) = facts_of(statement)

    def refute(order):
        yield 0
        high, low = order
        gap = combination(a - c, lambda: [Term((high,)), Term((low,))], strict=False)
        rest = combination(a + b - c, lambda: [Term((given[0],)), Term((low,))], strict=False)
        return Identity([Term((given[3],)), Term((rest, high, high)), Term((given[2], gap, low))])

    search = without_loss(SWAPS, given, 2 * a + b, refute)
    try:
        while True:
            next(search)
    except StopIteration as end:
        proof = emit(end.value, given, statement)
    assert len(proof["proof"]["lemmas"]) == 2
    check_proof(statement, proof)
