"""Pictures of designs. They need matplotlib, from the extra `plot`."""

from __future__ import annotations

import os
from itertools import combinations, pairwise
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .. import InputError
from .design import Design, optimal_design
from .network import Array
from .parameters import Numbers, read_beta, read_numbers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

File = str | os.PathLike[str] | None

_COLOURS = ("#c8553d", "#588b8b", "#a6c9d8", "#ffd97d")  # by the number of pairs, fewest first
_INK = "#22333b"
_PIXELS = 600
_FEW_ALTERNATIVES = 12


def plot_support(design: Design, path: File = None) -> Figure:
    """The support as arcs over the alternatives in order of strength. Width shows weight."""
    m, heaviest = len(design.beta), max(design.weights.values())
    order = np.argsort(design.beta, kind="stable")
    place = dict(zip(order + 1, range(m), strict=True))
    few = m <= _FEW_ALTERNATIVES
    figure = _figure(7, 3.4)
    axes = figure.subplots()
    from matplotlib.collections import LineCollection

    ends = np.array([(place[i], place[j]) for i, j in design.weights])
    centre, radius = ends.mean(axis=1), abs(ends[:, 1] - ends[:, 0]) / 2
    arcs = centre[:, None] + radius[:, None] * np.exp(1j * np.linspace(0, np.pi, 60))
    widths = [0.2 + (5 if few else 1.5) * w / heaviest for w in design.weights.values()]
    lines = list(np.stack([arcs.real, arcs.imag], axis=2))
    axes.add_collection(LineCollection(lines, linewidths=widths, colors=_COLOURS[1], alpha=0.85))
    axes.scatter(range(m), np.zeros(m), s=420 if few else 8, color=_INK, zorder=3, clip_on=False)
    if few:
        for label, x in place.items():
            axes.text(x, 0, str(label), color="white", ha="center", va="center")
        for x, y, weight in zip(centre, radius, design.weights.values(), strict=True):
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            axes.text(x, y, f"{weight:.3f}", ha="center", va="center", fontsize=8, bbox=box)
    ticks = np.unique(np.linspace(0, m - 1, _FEW_ALTERNATIVES).round().astype(int))
    axes.set_xticks(ticks, [f"{design.beta[order[x]]:.3g}" for x in ticks])
    axes.tick_params(length=0, pad=14 if few else 6)
    axes.set(xlabel="β", yticks=[], xlim=(-0.5, m - 0.5), ylim=(0, 1.1 * radius.max()))
    axes.set_title(f"Support: {design.kind}, {len(design.weights)} of {m * (m - 1) // 2} pairs")
    axes.spines[:].set_visible(False)
    return _saved(figure, path)


def plot_regions(slices: Numbers = (), path: File = None, *, reach: float = 6) -> Figure:
    """Where each support is optimal in the plane of β₁ and β₂, when the last β is 0.

    Without `slices` there are three alternatives. With them there are four, and one panel for each
    value of β₃.
    """
    levels = read_numbers(slices, "slices")
    if not (0 < reach <= 100 and all(abs(level) <= 100 for level in levels)):
        raise InputError("reach must be positive, and neither it nor a slice may be beyond 100")
    others = [[float(level), 0] for level in levels] or [[0]]
    m = 2 + len(others[0])
    sizes = range(m - 1, m * (m - 1) // 2 + 1)
    colours = _COLOURS if m == 4 else _COLOURS[::3]
    figure = _figure(1 + 3.4 * len(others), 4.7)
    from matplotlib.colors import to_rgb
    from matplotlib.patches import Patch

    grid = np.meshgrid(*[np.linspace(-reach, reach, _PIXELS)] * 2)
    panels = figure.subplots(1, len(others), sharey=True, squeeze=False)[0]
    for axes, fixed in zip(panels, others, strict=True):
        support = supports(np.stack(np.broadcast_arrays(*grid, *fixed), axis=-1))
        image = np.array([to_rgb(colour) for colour in colours])[support.sum(axis=-1) - sizes[0]]
        for axis in (0, 1):
            image[np.diff(support, axis=axis, prepend=support.take([0], axis)).any(axis=-1)] *= 0.45
        axes.imshow(image, origin="lower", extent=(-reach, reach, -reach, reach))
        axes.set(xlabel="β₁", title="β₃ = 0" if m == 3 else f"β₃ = {fixed[0]:g}, β₄ = 0")
    panels[0].set_ylabel("β₂")
    patches = [Patch(color=c, label=f"{n} pairs") for c, n in zip(colours, sizes, strict=True)]
    figure.legend(handles=patches, loc="outside lower center", ncols=len(patches), frameon=False)
    return _saved(figure, path)


def supports(beta: Array) -> Array:
    """Which pairs are optimal at each of many points, for up to four alternatives.

    Those supports are interval-closed, so a pair is in one exactly when the alternatives from its
    weaker end to its stronger end have a complete design of their own.
    """
    m = beta.shape[-1]
    ascending, rank = np.sort(beta), np.argsort(np.argsort(beta))
    joined = np.ones((*beta.shape, m), dtype=bool)
    for i, j in sorted(combinations(range(m), 2), key=lambda pair: pair[1] - pair[0])[m - 1 :]:
        inside = joined[..., i, j - 1] & joined[..., i + 1, j]
        span = np.minimum(ascending[inside][:, i + 1 : j + 1] - ascending[inside][:, [i]], 30)
        half = np.expm1(span)[:, :, None] * -np.expm1(-span)[:, None, :]
        gram = half + half.swapaxes(1, 2) + 4 + 4 * np.eye(j - i)
        inside[inside] = (np.linalg.solve(gram, np.ones((*span.shape, 1))) > 0).all(axis=(1, 2))
        joined[..., i, j] = joined[..., j, i] = inside
    points = np.indices(beta.shape[:-1])
    pairs = [joined[(*points, rank[..., i], rank[..., j])] for i, j in combinations(range(m), 2)]
    return np.stack(pairs, axis=-1)


def plot_efficiency(direction: Numbers, path: File = None, *, reach: float = 10) -> Figure:
    """The uniform design's efficiency along β = t·direction, and where the support changes."""
    if not 0 < reach < np.inf:
        raise InputError(f"reach must be a positive number, not {reach}")
    line = np.array(read_beta(direction), dtype=float)
    figure = _figure(7, 3.6)
    axes = figure.subplots()
    ts = np.linspace(0, reach, 1001)
    designs = [optimal_design(t * line) for t in ts]
    axes.plot(ts, [design.uniform_efficiency for design in designs], color=_INK, linewidth=2)
    sizes = [len(design.weights) for design in designs]
    changes = [0, *(np.flatnonzero(np.diff(sizes)) + 1), len(ts) - 1]
    for k, (start, end) in enumerate(pairwise(changes)):
        colour = _COLOURS[-1 - k % len(_COLOURS)]
        axes.axvspan(ts[start], ts[end], color=colour, alpha=0.45, linewidth=0)
        if end - start > 30:
            middle, label = (ts[start] + ts[end]) / 2, f"{sizes[start]} pairs"
            axes.text(middle, 0.04, label, ha="center", rotation=90)
    axes.set(xlim=(0, reach), ylim=(0, 1.03), ylabel="D-efficiency of the uniform design")
    axes.set_xlabel(f"t, for β = t·({', '.join(f'{value:g}' for value in line)})")
    return _saved(figure, path)


def _figure(width: float, height: float) -> Figure:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError(
            "pictures need matplotlib: install certify with the extra [plot]"
        ) from None
    return Figure(figsize=(width, height), dpi=120, layout="constrained")


def _saved(figure: Figure, path: File) -> Figure:
    if path is not None:
        if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(f"{path}: the name of a picture ends in .png, .svg or .pdf")
        try:
            figure.savefig(path)
        except OSError as error:
            raise InputError(f"{path}: cannot write the picture: {error.strerror}") from None
    return figure
