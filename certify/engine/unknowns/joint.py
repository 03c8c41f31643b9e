"""The joint semidefinite program: every claim's identity at once, sharing the unknowns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq
from scipy import sparse

from ...core.journal import GaveUp, Journal
from ...core.settings import Settings
from ...solvers import conic
from ..algebra import Floats, approximate
from .forced import equations, pruned
from .forms import ONE, Affine, Row
from .layout import Identity, Level, Parities, identity_of
from .matrices import Matrices, Point
from .model import Claim
from .scaling import centred, far_box, units

UNBOUNDED = "the objective seems to be unbounded"
_LINKED_ROWS = 2e-10  # seconds for the cube of the rows, if overlapping blocks link them all
_ROUGH_MARGIN = 1e-4  # a margin need not be known better than this, relative to itself
_SOFT_TRACE = 1e3  # the mean eigenvalue that a search for the least miss may reach


@dataclass(frozen=True)
class Setting:
    """What stays the same while the identities shrink."""

    count: int  # of the unknown coefficients
    cost: Row
    units: Floats
    settings: Settings
    journal: Journal


class Joint:
    def __init__(self, identities: Sequence[Identity], space: Affine, setting: Setting) -> None:
        """Takes the space for its own, and cuts it down by all that the identities force."""
        self.space, self.setting, self.identities = space, setting, list(identities)
        is_news = True
        while is_news:
            setting.journal.check_time()
            self.identities = [pruned(identity, space) for identity in self.identities]
            news = [space.impose(row) for each in self.identities for row in equations(each)]
            is_news = any(news)
            if space.is_empty:
                raise GaveUp("no certificate of this degree")
        if any(each.claim.relation == ">" and not each.goal for each in self.identities):
            raise GaveUp("no certificate of this degree")
        self.blocks = [block for identity in self.identities for block in identity.blocks]
        self.sizes = [len(block.basis) for block in self.blocks]

    @staticmethod
    def of(
        claims: Sequence[Claim],
        level: Level,
        shape: tuple[int, int],
        cost: Row,
        settings: Settings,
        journal: Journal,
    ) -> Joint:
        """`shape` has the numbers of unknown coefficients and of variables."""
        count, size = shape
        scale = units([claim for claim in claims if not far_box(claim, size)], size)
        claims = [centred(claim, scale) for claim in claims]
        parities = Parities(claims, cost, size)
        space = Affine({k: {} for k in range(count) if parities.of(0, k)})
        identities = []
        for claim in claims:
            journal.check_time()
            goal = {m: rest for m, row in claim.goal.items() if (rest := space.reduced(row))}
            identities.append(identity_of(claim, goal, level, parities, size))
        return Joint(identities, space, Setting(count, cost, scale, settings, journal))

    def at_cost(self, value: fmpq) -> Joint:
        space, cost = Affine(self.space.solved), self.setting.cost
        space.impose({k: c for k, c in (cost | {ONE: cost.get(ONE, 0) - value}).items() if c})
        return Joint(self.identities, space, self.setting)

    @cached_property
    def is_homogeneous(self) -> bool:
        """Whether a positive multiple of a solution is one too."""
        rows = [row for each in self.identities for row in each.goal.values()]
        return not any(ONE in row for row in (*rows, *self.space.solved.values()))

    @cached_property
    def matrices(self) -> Matrices:
        return Matrices(self.identities, self.space, self.setting.count, self.setting.units)

    def centre(self) -> Point:
        """The solution with the greatest least eigenvalue, among those of mean eigenvalue 1.

        The constants are scaled by one more block, of size 1. So the margin is positive if there
        is an interior, zero if there is only a boundary, and negative if there is no solution.
        """
        m = self.matrices
        eye = np.append(m.eye, 1.0)
        cone = sparse.csr_array(sparse.hstack([m.gram, sparse.csr_array(-m.constant[:, None])]))
        matrix = sparse.block_array(
            [[cone, m.free, (cone @ eye)[:, None]], [eye[None] / eye.sum(), None, np.ones((1, 1))]]
        )
        found = self._solve([*self.sizes, 1], matrix, np.append(0 * m.constant, 1.0))
        margin = float(found.free[-1])
        *grams, weight = [block + margin * np.eye(len(block)) for block in found.blocks]
        return m.point(grams, found.free[:-1], margin, found.error, max(weight.item(), 1e-30))

    def nearest(self) -> Point:
        """The least miss of the soft claims, whose σ₀ may have negative eigenvalues."""
        m = self.matrices
        soft = [
            each.claim.is_soft and block.factor == {0: 1}
            for each in self.identities
            for block in each.blocks
        ]
        eye = m.eye * np.repeat(soft, [n * (n + 1) // 2 for n in self.sizes])
        # The last row bounds the trace, or fixes it where that is what rules the solution 0 out.
        spare = np.array([[0.0 if self.is_homogeneous else 1.0]])
        order = m.eye.sum() * (1 if self.is_homogeneous else _SOFT_TRACE)
        matrix = sparse.block_array(
            [
                [m.gram, None, m.free, (m.gram @ eye)[:, None]],
                [m.eye[None] / order, spare, None, np.array([[eye.sum() / order]])],
            ]
        )
        found = self._solve([*self.sizes, 1], matrix, np.append(m.constant, 1.0))
        return m.point(found.blocks[:-1], found.free[:-1], float(found.free[-1]), found.error)

    def optimum(self) -> tuple[float, Point]:
        """The least cost, and where it is reached."""
        m, cost = self.matrices, self.space.reduced(self.setting.cost)
        prices = np.array([approximate(cost.get(k, 0)) for k in m.unknowns]) * m.steps
        if cost.keys() - {ONE, *m.unknowns}:
            raise GaveUp(UNBOUNDED)
        if not prices.any():
            raise GaveUp("the objective is constant")
        whole = np.zeros(m.gram.shape[1] + m.free.shape[1])
        whole[len(whole) - len(prices) :] = prices / np.abs(prices).max()
        found = self._solve(self.sizes, sparse.hstack([m.gram, m.free]), m.constant, whole)
        value = found.value * np.abs(prices).max() + approximate(cost.get(ONE, 0))
        error = found.error * (1 + abs(found.value)) * np.abs(prices).max()
        return value, m.point(found.blocks, found.free, 0.0, float(error))

    def _solve(
        self, sizes: list[int], matrix: sparse.sparray, target: Floats, cost: Floats | None = None
    ) -> conic.Solution:
        """Without a cost, maximise the last variable."""
        rough = _ROUGH_MARGIN if cost is None else 0.0
        if cost is None:
            cost = np.append(np.zeros(matrix.shape[1] - 1), -1.0)
        problem = conic.Conic(sizes, sparse.csr_array(matrix), target, cost, rough)
        journal = self.setting.journal
        backend, seconds = conic.choose(self.setting.settings.solver, problem)
        if seconds + _LINKED_ROWS * len(target) ** 3 > journal.remaining():
            raise GaveUp("skipped: too large for the time left")
        found = conic.minimise(problem, backend, max(journal.remaining(), 0.01))
        journal.check_time()
        if isinstance(found, str):
            reasons = {"infeasible": "no certificate of this degree", "failed": "the solver failed"}
            raise GaveUp(reasons.get(found, UNBOUNDED))
        return found
