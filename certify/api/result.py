"""What `prove` and `load` return."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, cast

from ..core.problem import InputError
from ..core.witness import rational_point
from ..kernel import Program
from ..render import outline, text
from .checked import Checked

if TYPE_CHECKING:
    from .certificate import Identity
    from .to_sympy import Translator

Status = Literal["proved", "refuted", "unknown"]


class Result(Checked):
    """A record that the kernel has checked. It is true only if the claim is proved."""

    def __init__(self, record: Mapping[str, Any], symbols: Mapping[str, Any] | None = None) -> None:
        super().__init__(record, symbols)
        if isinstance(self._subject, Program):
            raise InputError("this record is about unknowns, so it makes an Answer")
        self._statement = self._subject

    @property
    def status(self) -> Status:
        return cast(Status, self._status)

    @property
    def vacuous(self) -> bool:
        """Whether the proof shows that the claim is about no point at all."""
        return bool(outline.vacuity(self._record))

    @property
    def witness(self) -> dict[str, Any] | None:
        """The counterexample by name: `Fraction`s, or SymPy values if it is not rational."""
        if self.status != "refuted":
            return None
        witness = self._record["witness"]
        if (point := rational_point(witness)) is None:
            return self._translator().point(witness)
        return {name: Fraction(point[name]) for name in self._statement.variables}

    def sympy_statement(self) -> Any:
        """The claim as a SymPy formula, with the assumption that it is defined."""
        return self._translator().claim()

    def sympy_witness(self) -> dict[Any, Any] | None:
        """The counterexample by symbol, for `subs`."""
        witness = self.witness
        return None if witness is None else self._translator().substitution(witness)

    def sympy_certificate(self) -> list[Identity] | None:
        """The proof's identities, in the order in which the kernel checks them."""
        if self.status != "proved":
            return None
        from .certificate import identities

        return identities(self._statement, self._record["proof"], self._symbols)

    def _translator(self) -> Translator:
        from .to_sympy import Translator

        return Translator(self._statement, self._symbols)

    def __bool__(self) -> bool:
        return self.status == "proved"

    def __repr__(self) -> str:
        remark = f", as {reason}" if (reason := outline.vacuity(self._record)) else ""
        return f"<{self.status}{remark}: {text.claim(self._statement)}>"
