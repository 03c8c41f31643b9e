"""Each connected interval-closed graph on five alternatives is optimal at an exact point."""

from certify.bradley_terry import connected_graphs, support_problem

problems = (
    support_problem(edges, ordered=True, expect="refuted")
    for edges in connected_graphs(5, interval_closed=True)
)
