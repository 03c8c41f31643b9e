"""The engine, called in this process on statements in the strict spelling."""

import re

from certify import engine
from certify.journal import Journal
from certify.kernel import Statement
from certify.settings import Settings


def statement(assume, prove=None):
    words = re.findall(r"[^\W\d]\w*", " ".join([*assume, prove or ""]))
    return Statement(tuple(sorted(set(words) - {"and", "or", "not"})), tuple(assume), prove)


def settle(assume, prove=None, hints=(), **options):
    return settled(statement(assume, prove), hints, **options)


def settled(claim, hints=(), **options):
    settings = Settings(**options)
    record = engine.settle(claim, hints, settings, Journal(settings.timeout))
    # The kernel would catch a faulty step of the search, and hide it as an unknown.
    assert not [a for a in record["search"]["attempts"] if a["outcome"].startswith("rejected")]
    return record
