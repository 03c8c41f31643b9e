"""A small record cannot make the kernel do much work that it does not count."""

import sys
from fractions import Fraction
from itertools import product

import pytest

from certify import kernel
from certify.kernel import Rejected, fields, intervals, limits, syntax
from certify.kernel.calculus import Algebra
from certify.kernel.instances import consequences
from certify.kernel.polynomial import Ring
from certify.kernel.program import Program, Requirement, Unknown
from evidence import record
from programs import program


def test_coefficients_are_counted_before_they_are_listed(monkeypatch):
    monkeypatch.delattr(Unknown, "monomials")
    with pytest.raises(Rejected, match="the degree is past the limit"):
        consequences(program("x", {"V": ("x", 10**9)}, "V > 0"), [])


class Counted(tuple):
    """Notes how often it is gone through."""

    passes = 0

    def __iter__(self):
        self.passes += 1
        return super().__iter__()

    def __contains__(self, item):
        return item in list(iter(self))


def test_the_variables_are_not_gone_through_for_each_name_or_formula():
    def passes(count):
        names = Counted(f"x{i}" for i in range(count))
        unknowns = tuple(Unknown(f"V{i}", (f"x{i}",)) for i in range(count))
        assume = tuple(f"diff(V{i}, x{i}) > 0" for i in range(count))
        Program(names, unknowns, (Requirement(assume, None),)).general()
        fields.keyed(dict.fromkeys(names), "at", names)
        return names.passes

    assert passes(20) == passes(2)


def test_trees_of_one_shape_have_distinct_hashes():
    shapes = product(["+ {}", "- {}", "*{}", "/{}", "*(-{})"], repeat=3)
    texts = ["((x {}) {}) {}".format(*(step.format("x") for step in shape)) for shape in shapes]
    assert len({hash(syntax.parse_expression(text)) for text in texts}) == len(texts)


def test_coefficients_with_one_hash_give_polynomials_with_many():
    ring = Ring([])
    assert len({hash(ring.constant(1 + k * sys.hash_info.modulus)) for k in range(50)}) == 50


def test_long_names_are_paid_for_before_they_are_written(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 100_000)
    x = "x" * 3000
    problem = program(x, {"V": (x, 1)}, " + ".join(["V"] * 50) + " > 0")
    with pytest.raises(Rejected, match="arithmetic"):
        problem.statement(0, problem.solution({"V": x}))
    with pytest.raises(Rejected, match="arithmetic"):
        Algebra([x]).tree([(Fraction(1), {x: k}) for k in range(1, 50)])


def test_a_curve_pays_for_a_coordinate_that_no_formula_uses(monkeypatch):
    monkeypatch.setattr(limits, "WORK", 10_000)
    curve = {"x": "-t", "y": "t"}
    assert kernel.check(record("xy", [], "x >= 0", witness={"curve": curve})) == "refuted"
    curve["y"] += " + t" * 500
    with pytest.raises(Rejected, match="arithmetic"):
        kernel.check(record("xy", [], "x >= 0", witness={"curve": curve}))


def test_long_fractions_cost_the_square_of_their_length():
    """Even a product with 1 compares them, and even listing terms reduces them."""
    long, square = Fraction(3**20_000, 2**30_000), 30_000**2 // 100_000
    meter = Ring([])
    intervals.times((long, long + 1), (Fraction(1), Fraction(1)), meter)
    assert meter.work > square
    algebra = Algebra([])
    p = algebra.ring.constant(long)
    before = algebra.ring.work
    algebra.terms(p)
    assert algebra.ring.work - before > square
