"""The plan of the search: each method, when it applies, its share of the time, and why.

The methods of a stage race, each charged its expected seconds divided by its share. Among equals
the earlier row starts first. A new method is a file of its own and a row here.
"""

from __future__ import annotations

from .bounds.claims import by_branching, has_equations, hunt_in_boxes
from .chains.method import chain_squares, is_long
from .guide import by_hints
from .hunt.direct import sample_as_written
from .hunt.rounds import hunt, hunt_in_cases
from .hunt.small_values import by_small_values, has_structure, is_combinatorial
from .invariants.method import by_power_sums, has_many_variables, may_have_tuples
from .invariants.quotients import by_sums_of_quotients, has_many_quotients
from .linear.fraction_sums import sum_of_fractions
from .linear.intervals import interval_certificate
from .linear.means import by_means, has_bounded_sum
from .linear.planes import by_tangent_planes, is_long_sum
from .linear.products import linear_certificates
from .linear.separable import by_tangents, is_separable
from .linear.subdivision import subdivision
from .method import Method, Plan
from .presolve.abbreviations import is_bulky, with_abbreviations
from .presolve.rewritings import by_homogenising, by_substitution, is_symmetric_equation
from .roots.bounding import by_rational_bounds, can_bound
from .roots.factoring import has_roots, with_factored_roots
from .roots.free import is_in_roots_alone, with_free_roots
from .roots.squaring import by_squaring, can_square, root_terms
from .run import Run
from .situation import Situation
from .splits.choices import (
    linear_factors,
    may_order,
    may_split,
    on_coordinates,
    on_divisors,
    on_linear_factors,
    on_orderings,
    on_removable,
    removable,
)
from .splits.parameters import by_comparisons, definitions
from .splits.parity import by_parity, has_products
from .splits.parts import by_parts, has_parts
from .squares.circuits import circuit_squares, has_few_terms
from .squares.hierarchy import (
    dense_squares,
    has_small_cliques,
    has_sparse_support,
    outward_squares,
    sparse_squares,
)

_BISECTED_VARIABLES = 24  # past this, even one pass over the coefficients is slow


def _bisectable(s: Situation) -> bool:
    return s.is_curved and s.is_allowed and s.on_orthant and s.chart.size <= _BISECTED_VARIABLES


def _removal_share(s: Situation) -> float:
    fact = removable(s)
    return {"=": 4, "!=": 2}.get(fact.relation, 1) if fact else 1


PLAN = Plan(
    # On the statement as it is written. Each gives evidence that the kernel has accepted.
    statement=[
        Method(
            "chain of squares",
            chain_squares,
            when=is_long,
            share=8,
            why="It is linear in the number of variables, where all that uses FLINT is quadratic.",
        ),
        Method(
            "sampling as written",
            sample_as_written,
            share=lambda run: 1 / 8 if run.statement.definitions else 1 / 16,
            why="Most false claims fall to its first batch, which is all but free.",
        ),
        Method(
            "hunt in a hinted case",
            hunt_in_cases,
            share=1 / 16,
            why="A case that the user names may be too thin for the main hunt to land in.",
        ),
        Method(
            "hunt",
            hunt,
            share=lambda run: 1 / 16 if has_roots(run) else 1 / 4,
            why="A false claim falls early or not at all. Under roots the first row does better.",
        ),
        Method(
            "hunt among small values",
            by_small_values,
            when=is_combinatorial,
            share=lambda run: 1 if has_structure(run) else 1 / 8,
            why="Under many equations or disjunctions it is the only hunt that works.",
        ),
        Method(
            "tangent lines",
            by_tangents,
            when=is_separable,
            share=8,
            why="It fails at once or wins, and never forms a common denominator.",
        ),
        Method(
            "tangent planes",
            by_tangent_planes,
            when=is_long_sum,
            share=2,
            why="It goes on only if samples bear out every lemma, and each lemma is small.",
        ),
        Method(
            "power sums of quotients",
            by_sums_of_quotients,
            when=has_many_quotients,
            share=1,
            why="It ends at once without a symmetry, and never forms a common denominator.",
        ),
        Method(
            "search",
            Run.prove,
            share=1,
            why="The unit: it clears denominators, and runs the stages below.",
        ),
        Method(
            "hunt in boxes",
            hunt_in_boxes,
            when=has_equations,
            share=lambda run: 1 / 2 if run.statement.definitions else 1 / 8,
            why="The other hunts give simpler points, but none in a large field, as under roots.",
        ),
        Method(
            "branch and bound",
            by_branching,
            when=lambda run: run.statement.assume,
            share=lambda run: 1 if run.statement.definitions or run.statement.nonzero else 0.3,
            why="Its proofs are long, but on a box it takes roots and quotients as they come.",
        ),
        Method(
            "abbreviations",
            with_abbreviations,
            when=is_bulky,
            share=1,
            why="Where signs alone decide it ends at once, and spares the kernel an expansion.",
        ),
        Method(
            "factored roots",
            with_factored_roots,
            when=has_roots,
            share=2,
            why="It goes on only if it leaves fewer or simpler roots, and then it mostly wins.",
        ),
    ],
    # On the facts and disjunctions of the statement, with its denominators cleared.
    goal=[
        Method(
            "hints and cases",
            by_hints,
            share=1,
            why="The unit: it follows the hints, and takes each case to the stages below.",
        ),
        Method(
            "parts of the goal",
            by_parts,
            when=has_parts,
            share=3,
            why="It goes on only if samples show smaller inequalities, which are then easier.",
        ),
    ],
    # On the polynomial facts of one case, before the presolve.
    premises=[
        Method(
            "sum of fractions",
            lambda p: sum_of_fractions(p.facts, p.prover.journal),
            share=20,
            why="One small LP, which finishes a proof by tangent lines.",
        ),
        Method(
            "squaring",
            by_squaring,
            when=lambda p: p.has_roots and can_square(p),
            share=lambda p: 0.3 if p.has_surds_only else 3 if root_terms(p) <= 3 else 0.5,
            why="It loses nothing, but doubles the degree for each term. Squares take √2 as it is.",
        ),
        Method(
            "rational bounds on roots",
            by_rational_bounds,
            when=lambda p: p.has_roots and can_bound(p),
            share=lambda p: 0.1 if p.has_surds_only else 6,
            why="What it leaves has been seen to hold. But a rational is never tight on √2.",
        ),
        Method(
            "roots as free variables",
            with_free_roots,
            when=lambda p: p.has_roots and is_in_roots_alone(p),
            share=4,
            why="It has no equation, and if that leaves solutions they are soon seen.",
        ),
        Method(
            "presolve",
            lambda p: p.refute(p.facts),
            share=1,
            why="The unit: it leads to the stages below, with a variable for each root.",
        ),
        Method(
            "means",
            by_means,
            when=has_bounded_sum,
            share=1,
            why="It reaches products and circuits that no sum of squares does.",
        ),
        Method(
            "power sums",
            by_power_sums,
            when=may_have_tuples,
            share=lambda premises: 2 if has_many_variables(premises) else 0.1,
            why="Its size does not grow with n, but for small n the blocks of the group lose less.",
        ),
    ],
    # On presolved facts. These race against the whole of the next stage, whose share is 1.
    rewritings=[
        Method(
            "comparisons of defined variables",
            by_comparisons,
            when=definitions,
            share=12,
            why="It keeps the degree that substitution would raise, and fails at its first case.",
        ),
        Method(
            "substitution",
            by_substitution,
            when=lambda s: s.equations,
            share=lambda s: 2 if is_symmetric_equation(s) else 12,
            why="One variable fewer nearly always wins, unless it costs a symmetry.",
        ),
        Method(
            "homogenising",
            by_homogenising,
            when=lambda s: len(s.equations) == 1,
            share=1,
            why="It keeps the symmetry but raises the degree, so it is an even bet.",
        ),
    ],
    system=[
        Method(
            "signs of factors",
            by_parity,
            when=has_products,
            share=8,
            why="It costs next to nothing, and one identity saves a split on every factor.",
        ),
        Method(
            "signs of coefficients",
            lambda s: s.context.logged("signs of coefficients", subdivision(s.chart, depth=0)),
            when=_bisectable,
            share=4,
            why="One pass with no solver, so it goes first.",
        ),
        Method(
            "bisection",
            lambda s: s.context.logged("bisection", subdivision(s.chart)),
            when=_bisectable,
            share=lambda s: 0.1 if s.inner_zero or s.has_surd else 0.5,
            why="Its proofs are long, and around an inner zero it ends only by luck.",
        ),
        Method(
            "LP",
            lambda s: linear_certificates(s.chart, s.context),
            when=lambda s: s.is_open and not s.inner_zero,
            share=lambda s: 1 if s.on_orthant and not s.has_surd else 0.3,
            why="It is weaker off the orthant, and beside √2, where zeros tend to be irrational.",
            favoured=True,
        ),
        Method(
            "intervals",
            interval_certificate,
            when=lambda s: s.is_open and s.is_allowed and max(s.degrees) > 2 and len(s.degrees) > 1,
            share=1,
            why="One cheap step, at degrees that no relaxation reaches.",
        ),
        Method(
            "sparse squares",
            sparse_squares,
            when=lambda s: s.is_curved and has_small_cliques(s),
            share=2,
            why="Where the cliques are small it is far cheaper than the dense program.",
        ),
        Method(
            "squares from the support",
            outward_squares,
            when=lambda s: s.is_curved and has_sparse_support(s),
            share=2,
            why="With few terms of high degree, its bases are far smaller than the dense ones.",
        ),
        Method(
            "circuits",
            circuit_squares,
            when=lambda s: s.is_curved and has_few_terms(s),
            share=1,
            why="Its blocks are 2 by 2, whatever the degree.",
        ),
        Method(
            "squares",
            dense_squares,
            when=lambda s: s.is_curved,
            share=1,
            why="The unit: the most general method.",
            favoured=True,
        ),
        Method(
            "feasibility",
            lambda s: s.zeros.watch(),
            when=lambda s: s.is_open and s.is_decisive,
            share=0.3,
            why="A short descent that finds a solution saves all the other rows their time.",
        ),
        Method(
            "split on a factor",
            on_removable,
            when=removable,
            share=_removal_share,
            why="Each case is simpler for good, and most of all under an equation.",
        ),
        Method(
            "split on linear factors",
            on_linear_factors,
            when=linear_factors,
            share=0.5,
            why="Each case has a lower degree, and a linear fact for an axis.",
        ),
        Method(
            "split on divisors",
            on_divisors,
            when=may_split,
            share=0.5,
            why="A known sign lowers the degree, at the price of more cases.",
        ),
        Method(
            "split into orthants",
            on_coordinates,
            when=may_split,
            share=0.15,
            why="It opens the LP to free variables, which squares mostly settle anyway.",
        ),
        Method(
            "split into orderings",
            on_orderings,
            when=may_order,
            share=0.5,
            why="It moves zeros to the boundary, where an LP sees them, but has n! cases.",
        ),
    ],
)
