"""D-optimal designs for the Bradley–Terry model, and claims about them to prove."""

from .complete import complete_weight
from .design import Allocation, Design, optimal_design
from .graph import connected_graphs
from .plots import plot_efficiency, plot_regions, plot_support
from .support import support_problem

__all__ = [
    "Allocation",
    "Design",
    "complete_weight",
    "connected_graphs",
    "optimal_design",
    "plot_efficiency",
    "plot_regions",
    "plot_support",
    "support_problem",
]
