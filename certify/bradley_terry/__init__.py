"""D-optimal designs for the Bradley–Terry model, and claims about them to prove."""

from .design import Allocation, Design, optimal_design
from .plots import plot_efficiency, plot_regions, plot_support

__all__ = [
    "Allocation",
    "Design",
    "optimal_design",
    "plot_efficiency",
    "plot_regions",
    "plot_support",
]
