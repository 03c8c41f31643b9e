"""The parameters as a user gives them, read exactly."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from itertools import pairwise

from .. import InputError

Numbers = str | Iterable[object]  # "0, 1.5, 7/2", or a list of numbers or of their spellings

_ALTERNATIVES = 2_000
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?|\d+/0*[1-9]\d*)", re.IGNORECASE)
_CHARACTERS = 1_000


def read_beta(given: Numbers) -> list[Fraction]:
    values = _read(given, "beta")
    for place, value in enumerate(values, 1):
        if abs(value) > 10**300:
            raise InputError(f"beta, entry {place}: the size is past the limit of 1e300")
    return values


def read_strengths(given: Numbers) -> list[Fraction]:
    values = _read(given, "strengths")
    for place, value in enumerate(values, 1):
        if value <= 0:
            raise InputError(f"strengths, entry {place}: a strength must be positive, not {value}")
    return values


def logarithm(value: Fraction) -> float:
    """Accurate near 1, and beyond the range of floats."""
    if Fraction(1, 2) < value < 2:
        return math.log1p(value - 1)
    return math.log(value.numerator) - math.log(value.denominator)


def gaps_between(ascending: Iterable[Fraction], are_strengths: bool) -> list[float]:
    """The differences of neighbouring β."""
    return [logarithm(b / a) if are_strengths else float(b - a) for a, b in pairwise(ascending)]


def read_numbers(given: Numbers, what: str) -> list[Fraction]:
    if isinstance(given, str):
        given = _entries(given, what)
    is_flat = isinstance(given, Iterable) and getattr(given, "ndim", 1) == 1
    if not is_flat or isinstance(given, bytes | Mapping | Set):
        raise InputError(f"{what}: expected a list of numbers")
    return [_number(item, f"{what}, entry {place}") for place, item in enumerate(given, 1)]


def _read(given: Numbers, what: str) -> list[Fraction]:
    values = read_numbers(given, what)
    if len(values) < 2:
        raise InputError(f"{what}: a comparison needs two alternatives, but found {len(values)}")
    if len(values) > _ALTERNATIVES:
        raise InputError(f"{what}: {len(values)} alternatives is past the limit of {_ALTERNATIVES}")
    return values


def _entries(text: str, what: str) -> list[str]:
    text = text.strip().strip("[]()").strip().removesuffix(",")
    entries = text.split(",") if "," in text else text.split()
    if any(len(entry.split()) > 1 or ";" in entry for entry in entries):
        raise InputError(f"{what}: separate the numbers by commas, and write decimals with a point")
    return entries


def _number(item: object, place: str) -> Fraction:
    if isinstance(item, int | Fraction) and not isinstance(item, bool):
        return Fraction(item)
    text = str(item).strip().replace("−", "-")
    if len(text) > _CHARACTERS or not _NUMBER.fullmatch(text):
        raise InputError(f"{place}: expected a finite number, but found {text[:40]!r}")
    return Fraction(text)
