"""Small pieces of the commands' output."""

from collections import Counter
from typing import Any

_LONGEST_ECHO = 1000


def field(owner: object, key: str, kind: type) -> Any:
    """An unchecked part of a record, or None if it is missing or of another type."""
    value = owner.get(key) if isinstance(owner, dict) else None
    return value if isinstance(value, kind) else None


def faults(name: str, search: object, settled: bool = False) -> list[str]:
    """The first few attempts that went wrong, as opposed to finding nothing.

    A proof that the kernel refused for its size is of no interest once another has been accepted.
    """
    wrong = ("crashed", "printed") if settled else ("crashed", "printed", "rejected")
    found = [
        f"{name}: {attempt.get('method')}: {attempt['outcome']}"
        for attempt in field(search, "attempts", list) or []
        if (field(attempt, "outcome", str) or "").startswith(wrong)
    ]
    return list(dict.fromkeys(found))[:3]


def abridged(text: str) -> str:
    half = _LONGEST_ECHO // 2
    return text if len(text) <= _LONGEST_ECHO else f"{text[:half]} [...] {text[-half:]}"


def tally(statuses: Counter[str]) -> str:
    return ", ".join(f"{count} {status}" for status, count in sorted(statuses.items()))
