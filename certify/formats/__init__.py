"""Problem files, in TOML, Python or SMT-LIB, to `Problem`s. Text is parsed, never evaluated."""

from .sources import builtin_problems, load_problems
from .templates import template

__all__ = ["builtin_problems", "load_problems", "template"]
