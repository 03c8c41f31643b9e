"""Records as HTML with MathML, which a browser sets without any script or network."""

from .fragment import to_html
from .report import write_report

__all__ = ["to_html", "write_report"]
