"""The two methods that the optimiser lends to plain claims."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq

from ...core.journal import GaveUp, Record
from ...kernel import Rejected
from ...kernel.lifting import ZERO
from ...kernel.statement import Atom
from ...kernel.witness import check_witness
from ..algebra import atoms
from ..schedule import Steps, surcharged
from . import numerators
from .certificate import Unproved
from .feasible import feasible_points
from .local import LocalSolver, starts
from .model import Model
from .propagation import probed
from .region import Region
from .smooth import Smooth
from .tree import Tree

if TYPE_CHECKING:
    from ..run import Run

_HEAD_START = 0.05  # seconds for the other methods, whose evidence is shorter
_SAMPLING_START = 0.4  # under roots, for the sampling that gives a rational point
_PROBING_DELAY = 0.4  # where bounds must first be derived, which is dear and mostly fails
_TIGHT, _TIGHT_RATE = 1e-9, 4  # a miss this close makes the tree unlikely to end
_STARTS, _ROUNDS = 4, 50
_LOSS = 1e-3  # of the margin by which the claim fails, which a simpler point may give up


def by_branching(run: Run) -> Steps[Record | None]:
    """Branch and bound, where the assumptions bound every variable that is not linear.

    Each leaf is an identity goal + Σ wᵢ·(product of bounds and facts) + c = 0 with c > 0. Its size
    grows with 1/margin, and where the claim is tight it ends only at a vertex.
    """
    yield _HEAD_START if np.isfinite(run.written.box).all() else _PROBING_DELAY
    model, most = Model(run.statement), run.settings.max_degree
    if model.degree < 2 or (most is not None and model.degree > most):
        return None
    cutoff = (fmpq(0), model.goal) if model.goal else None
    region = probed(Region.whole(model), model.goal, run.journal.check_time)
    if not Tree.suits(region) or not region.is_bounded[: len(run.statement.variables)].all():
        return None
    yield _HEAD_START
    tree = Tree(region, run.journal, lambda: cutoff)
    found = yield from surcharged(lambda: _TIGHT_RATE if _is_tight(run) else 1, tree.refute())

    def write() -> dict[str, object]:
        with suppress(Unproved):
            if found:
                return model.proof(found)
        raise GaveUp(f"no certificate after {tree.nodes} nodes")

    proof = run.journal.attempt("branch and bound", write)
    return run.proved_by(proof) if proof else None


def _is_tight(run: Run) -> bool:
    return any(hunter.closest and hunter.closest[0] < _TIGHT for hunter in run.hunters)


def has_equations(run: Run) -> bool:
    own = (*run.statement.assumed, *run.statement.denied)
    return any(atom.operator == "=" for atom in atoms(own))


def hunt_in_boxes(run: Run) -> Steps[Record | None]:
    """A counterexample on a curved set, given by a box that Krawczyk's test shows to hold it.

    It needs no number field, so the degree of its coordinates does not matter.
    """
    statement = run.statement
    yield _SAMPLING_START if statement.definitions else _HEAD_START
    goals = [c for c in statement.denied if isinstance(c, Atom) and ">" in c.operator]
    smooth = Smooth(goals[0] if goals else Atom(ZERO, ">=", ZERO), statement.conditions, run.expand)
    solver = LocalSolver(smooth, run.journal.check_time)
    limits = smooth.box([k for k in smooth.logic if isinstance(k, int)])
    points = starts(limits, np.random.default_rng([run.settings.seed, 2]))

    def attempt() -> dict[str, object]:
        for k in range(_STARTS):
            # The worst case has the most room around it, but there may be no worst.
            if found := solver(next(points), -np.inf, weight=k % 2):
                loss = _LOSS * max(abs(found.value), 1e-6) if k % 2 else np.inf
                for solution, _ in feasible_points(smooth, found, loss, run.journal.check_time):
                    witness = numerators.witness(solution, statement)
                    with suppress(Rejected):  # no box shows that the square of an equation is 0
                        check_witness(statement, witness)
                        return witness
        raise GaveUp("no counterexample")

    for level in range(_ROUNDS):
        # Under roots it has a large share, which is meant for its first rounds.
        yield _STARTS * solver.cost * (2**level if statement.definitions else 1 + level / 4)
        witness = run.journal.attempt("hunt in boxes", attempt)
        if witness and (evidence := run.checked({"status": "refuted", "witness": witness})):
            return evidence
    return None
