"""The Python interface. docs/python.md describes it, and `certify` exports it."""

from .functions import bound, load, prove, verify
from .result import Bounds, Result

__all__ = ["Bounds", "Result", "bound", "load", "prove", "verify"]
