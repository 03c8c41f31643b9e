"""The engine, called in this process on statements in the strict spelling."""

import re

from certify.core.journal import Journal
from certify.core.settings import Settings
from certify.engine import settle as engine
from certify.kernel import Statement


def statement(assume, prove=None):
    words = re.findall(r"\b[^\W\d]\w*\b(?!\()", " ".join([*assume, prove or ""]))
    return Statement(tuple(sorted(set(words) - {"and", "or", "not"})), tuple(assume), prove)


def settle(assume, prove=None, hints=(), **options):
    return settled(statement(assume, prove), hints, **options)


def settled(claim, hints=(), **options):
    settings = Settings(**options)
    record = engine.settle(claim, hints, settings, Journal(settings.timeout))
    assert_no_fault(record["search"]["attempts"])
    return record


def assert_no_fault(entries):
    """The kernel and the plan would contain a faulty step, and hide it as an unknown."""
    outcomes = [entry.get("outcome", "") for entry in entries]
    assert not [outcome for outcome in outcomes if outcome.startswith(("rejected", "crashed"))]
