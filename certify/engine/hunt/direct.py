"""The hunt on the statement as it is written, with no derivatives: sample, mutate the best, round.

It is the first thing tried, since it needs no expansion, and the only hunt that takes roots for
what they are. The kernel encloses them, so a rational point will do however many there are.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from ...core.journal import GaveUp, Record
from ...kernel import syntax
from ...kernel.statement import Atom
from ..algebra import Expander, Floats
from ..costs import length
from ..schedule import Steps
from .exact import rounded
from .hunter import Hunter
from .points import Point
from .rounds import tell_totals
from .sampling import scattered, simple_points
from .system import System
from .witness import accepted, simplified

if TYPE_CHECKING:
    from ..run import Run

_SAMPLES = 256
_ENTRIES = 400_000  # of one batch of points, so that very many variables get fewer samples
_MANY_VARIABLES = 300  # past this the other hunt, which expands, is slow to start
_LONG_TEXT, _READING_SECONDS = 20_000, 3e-6  # past this length even the first batch has a cost
_PRESOLVE_SECONDS = 2e-4
_LEVELS = 12
_PROJECTED = 64  # of a batch, since bringing a point onto the equations is the costly step
_PARENTS, _GENERATIONS = 24, 25
_TOLERANCES = (0.3, 3e-2, 1e-3, 1e-6, 1e-10, 1e-15)
_BATCH_SECONDS, _CHARACTER_SECONDS = 3e-4, 2e-6  # to evaluate one batch


def sample_as_written(run: Run, levels: int = _LEVELS) -> Steps[Record | None]:
    """One batch of samples, then a search, and longer ones if no other hunt serves."""
    statement = run.statement
    if run.written.has_evident_example:  # then the search needs no sample, and presolve goes first
        run.has_example = True
        yield _PRESOLVE_SECONDS
    hunt = _Direct(run)
    is_needed = statement.definitions or len(statement.variables) > _MANY_VARIABLES
    if length(statement) > _LONG_TEXT:
        yield _READING_SECONDS * length(statement)
    # Without equations a short search is cheap, and finds points on faces that descent misses.
    has_equation = any(isinstance(c, Atom) and c.operator == "=" for c in statement.assumed)
    for level in range(levels if is_needed else 2 - has_equation):
        if level:
            batches = _GENERATIONS * 2 ** (level - 1) * (1 + 3 * has_equation)
            yield batches * (_BATCH_SECONDS + _CHARACTER_SECONDS * length(statement))
        point = run.journal.attempt("hunt", partial(hunt.round, level))
        tell_totals(run)
        if point and (
            found := run.refuted_by(simplified(run.written, point, run.journal.check_time))
        ):
            return found
    return None


class _Direct:
    def __init__(self, run: Run) -> None:
        self.run, self.written = run, run.written
        self.random = np.random.default_rng([run.settings.seed, 2])
        self.count = min(_SAMPLES, max(8, _ENTRIES // max(self.written.size, 1)))

    def round(self, level: int) -> Point:
        for _ in range(2 ** max(level - 1, 0)):
            points = self._inside(scattered(self.written.box, self.count, self.random))
            if not level:
                self.run.has_example |= bool(self.written.is_assumed(points, slack=0).any())
            points, scores = self._ranked(self._on_equations(points) if level else points)
            for _ in range(_GENERATIONS if level else 0):
                self.run.journal.check_time()
                if not len(points) or scores[0] > 0:
                    break
                parents = points[:_PARENTS]
                children = self._on_equations(self._mutated(parents))
                points, scores = self._ranked(np.concatenate([parents, children]))
            hits = points[:3][scores[:3] > 0]
            for point in (point for x in hits for point in self._exact(x, level)):
                if accepted(self.run.statement, point):
                    return point
        raise GaveUp("no counterexample")

    def _inside(self, points: Floats) -> Floats:
        """With a simple value in the place of a bound that is strict."""
        if not any(b.strict for b in (*self.written.lower.values(), *self.written.upper.values())):
            return points
        low, high = self.written.box
        inner = np.where(
            np.isfinite(low + high), (low + high) / 2, np.where(low > -np.inf, low + 1, high - 1)
        )
        for ends, bounds in ((low, self.written.lower), (high, self.written.upper)):
            barred = np.full(len(ends), np.nan)
            strict = [i for i, bound in bounds.items() if bound.strict]
            barred[strict] = ends[strict]
            points = np.where(points == barred, inner, points)
        return points

    def _ranked(self, points: Floats) -> tuple[Floats, Floats]:
        """The most promising first, and the promise of each."""
        self.run.samples += len(points)
        points = points[np.isfinite(points).all(axis=1)]
        scores = self.written.promise(points)
        order = np.argsort(-scores, kind="stable")
        return points[order], scores[order]

    def _mutated(self, parents: Floats) -> Floats:
        """Steps of every size: relative ones, and ones along the difference of two parents."""
        random = self.random
        x, y, z = (parents[random.integers(len(parents), size=self.count)] for _ in range(3))
        sizes = 10 ** random.uniform(-4, 0.3, (self.count, 1))
        moved = x * np.exp(sizes * random.normal(size=x.shape) * (random.random(x.shape) < 0.8))
        mixed = x + random.random((self.count, 1)) * (y - z)
        # Counterexamples that need an exact zero lie on faces, so some coordinates jump there.
        simple = self._inside(simple_points(self.written.box, self.count, random))
        jumped = np.where(random.random(x.shape) < 0.4, simple, x)
        kind = random.random((self.count, 1))
        return np.clip(
            np.where(kind < 0.5, moved, np.where(kind < 0.75, mixed, jumped)), *self.written.box
        )

    @cached_property
    def _plain(self) -> Hunter | None:
        """The assumptions that have no root in them, if some of them is an equation."""
        statement = self.run.statement
        new = {syntax.Variable(name) for name in statement.definitions}
        atoms = [
            atom
            for atom in statement.assumed
            if isinstance(atom, Atom) and new.isdisjoint(syntax.walk(atom.difference))
        ]
        if not (statement.variables and any(atom.operator == "=" for atom in atoms)):
            return None
        system = System.of(atoms, Expander(statement.variables))
        return Hunter(system, self.random, self.run.journal.check_time)

    def _on_equations(self, points: Floats) -> Floats:
        if self._plain is None:
            return points
        some = points[self.random.permutation(len(points))[:_PROJECTED]]
        return self._plain.settled(self._plain.settled(some))

    def _exact(self, x: Floats, level: int) -> Iterator[Point]:
        for tolerance in _TOLERANCES:
            exact = rounded(self.written, x, tolerance, snap=False)
            near = np.array([[float(c) for c in exact]]).reshape(1, -1)
            if self.written.promise(near)[0] > 0:
                yield Point(exact)
        if level and self._plain:
            yield from self._plain.exact_near(x)
