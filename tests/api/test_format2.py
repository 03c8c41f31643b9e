"""Roots, symmetries and the newer witnesses, as SymPy sees them."""

from fractions import Fraction

import pytest
import sympy

import certify
from certify import Result
from evidence import record
from format2 import FIXTURES

x, y = sympy.symbols("x y")
PROVED, REFUTED = (
    [name for name, fixture in FIXTURES.items() if fixture["status"] == status]
    for status in ("proved", "refuted")
)


@pytest.mark.parametrize("name", PROVED)
def test_each_identity_expands_to_zero_in_the_users_variables(name):
    result = Result(FIXTURES[name])
    variables = set(sympy.symbols(FIXTURES[name]["problem"]["variables"]))
    identities = result.sympy_certificate()
    assert identities
    for facts, equation in identities:
        assert facts and sympy.And(*facts, evaluate=False).free_symbols <= variables
        assert equation.lhs.is_Add and sympy.cancel(equation.lhs.doit().expand()) == 0


@pytest.mark.parametrize("name", REFUTED)
def test_a_witness_has_the_users_variables_only(name):
    result = Result(FIXTURES[name])
    assert list(result.witness) == FIXTURES[name]["problem"]["variables"]
    if name != "box_witness":  # floats meet no equation exactly
        point = {s: v.subs("t", 10**6) for s, v in result.sympy_witness().items()}
        assert result.sympy_statement().subs(point).simplify() is sympy.false


def test_a_box_gives_floats_for_its_unknowns():
    point = Result(FIXTURES["box_witness"]).witness
    assert all(point[x].is_Float for x in FIXTURES["box_witness"]["witness"]["box"]["unknowns"])


def test_a_statement_keeps_the_domain_of_a_root_and_a_real_cube_root():
    witness = {"point": {"x": "1", "y": "-8"}}
    claim = Result(record("xy", [], "sqrt(x)^2 + cbrt(y) >= 0", witness=witness)).sympy_statement()
    values = [bool(claim.subs({x: a, y: b})) for a, b in [(1, -8), (2, -8), (-1, -8)]]
    assert values == [False, True, True]


def test_roots_go_in_and_come_out_as_sympy():
    claim = sympy.sqrt(x**2 + y**2) >= abs(x) + sympy.Max(y, 0)
    result = certify.prove(claim)
    assert {type(value) for value in result.witness.values()} == {Fraction}
    assert claim.subs(result.sympy_witness()) is sympy.false
