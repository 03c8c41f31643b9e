"""Problem files, in TOML, Python, SMT-LIB, LP or PIP, to `Problem`s. Text is never evaluated.

From a file to a formula's tree, each layer calls the next:

    files      sources, files, toml, modules, smtlib/, lp/, renaming, templates
    problems   assemble, hints; with unknowns: programs, unknowns, matrices
    formulas   reader; then its checks: domain, signs, numbers, limits, errors
    SymPy      from_sympy, sympy_calculus, lost_signs
    tokens     tokens, latex, escapes, brackets; which letters are which name: words, names
    parser     text, arithmetic, operands, cursor; what it writes out: functions, cyclic
"""

from .sources import builtin_problems, load_problems
from .templates import template

__all__ = ["builtin_problems", "load_problems", "template"]
