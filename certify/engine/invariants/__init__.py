"""Claims about many like vectors, restated in the few sums over them that matter.

tuples      the vectors, from the symmetries of the facts
power_sums  a symmetric polynomial in terms of those sums
method      the smaller system, and the way back from its refutation
quotients   the same for sums of fractions
"""
