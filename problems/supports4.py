"""With four alternatives in order of strength, every optimal support is interval-closed."""

from certify.bradley_terry import connected_graphs, support_problem

problems = (
    support_problem(edges, ordered=True, expect="proved")
    for edges in connected_graphs(4, interval_closed=False)
)
