"""How much memory one program may take."""

import os
import sys
from contextlib import suppress

_SHARE = 0.4  # the estimates are rough, and other workers may be as hungry
_SHARE_OF_LIMIT = 0.7  # the libraries take some of the address space
_ASSUMED = 8_000_000_000  # bytes, where the system does not tell


def allowance() -> float:
    """In bytes: most of the limit that a worker on Linux has, or else a share of the machine's."""
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_AS)[0]
        if limit != resource.RLIM_INFINITY:
            return _SHARE_OF_LIMIT * limit
    return _SHARE * _installed()


def _installed() -> int:
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return _ASSUMED


def reserve(size: float) -> None:
    """Refuse in advance what would need more bytes than that."""
    if size > allowance():
        raise MemoryError
