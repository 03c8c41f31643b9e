"""Records on disk.

    layout   a record as text
    files    one record in one file, read with care and written atomically
    names    from a problem's name to a file's name
    log      the log of every run
    folder   the store: which record goes where, and what is kept

docs/store.md describes the same thing for users.
"""

from .files import BadRecord, read_checked, read_record, record_files, write_record
from .folder import Store, Stored

__all__ = [
    "BadRecord",
    "Store",
    "Stored",
    "read_checked",
    "read_record",
    "record_files",
    "write_record",
]
