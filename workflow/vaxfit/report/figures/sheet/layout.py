"""Giving a grid of panels all the room that their labels leave."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from vaxfit.report.figures.sheet.frame import Frame
from vaxfit.report.figures.sheet.legend import Legend
from vaxfit.report.figures.sheet.lettering import NORMAL, height, in_points, write

_EDGE, _GAP = 3.0, 8.0


def lay_out(figure: Figure, legend: Legend | None) -> None:
    size = 72 * figure.get_size_inches()
    left, bottom, (right, top) = _EDGE, _EDGE, size - _EDGE
    if legend:
        right, top = legend.draw(figure, left + _EDGE, right, top)
    x_label, y_label = figure.get_supxlabel(), figure.get_supylabel()
    for text in figure.texts:
        text.set_visible(False)
    write(figure, x_label, NORMAL, (left + right) / 2, bottom, across="bottom")
    write(figure, y_label, NORMAL, left, (bottom + top) / 2, across="top", upwards=True)
    left += height(y_label, NORMAL) + _EDGE * bool(y_label)
    bottom += height(x_label, NORMAL) + _EDGE * bool(x_label)

    panels = {_cell(ax): ax for ax in figure.axes}
    frames = {
        (row, column): Frame(ax, panels.get((row + 1, column)), panels.get((row, column - 1)))
        for (row, column), ax in panels.items()
    }
    grid: Any = figure.axes[0].get_gridspec()
    margins = np.zeros((grid.nrows, grid.ncols, 4))
    # How far a label at the end of an axis sticks out depends on the panel's size in turn.
    for _ in range(3):
        x, across = _divide(left, right, margins[..., :2].max(0), grid.get_width_ratios())
        down, up = _divide(-top, -bottom, margins[..., :1:-1].max(1), grid.get_height_ratios())
        for (row, column), frame in frames.items():
            margins[row, column] = frame.margins(across[column], up[row])

    lines = []
    for (row, column), frame in frames.items():
        box = np.array([x[column], -down[row] - up[row], across[column], up[row]])
        frame.ax.set_position(tuple(box / np.tile(size, 2)))
        frame.ax.set_axis_off()
        lines += frame.label(figure, *box)
    colour = figure.axes[0].spines["left"].get_edgecolor()
    look: dict[str, Any] = {"colors": colour, "linewidths": 0.8, "capstyle": "projecting"}
    # Under the panels, so that no line crosses a count of zero.
    figure.add_artist(LineCollection(lines, transform=in_points(figure), zorder=-1, **look))


def _cell(ax: Axes) -> tuple[int, int]:
    place = ax.get_subplotspec()
    assert place is not None
    return place.rowspan.start, place.colspan.start


def _divide(
    start: float, end: float, margins: np.ndarray, ratios: list[float]
) -> tuple[np.ndarray, np.ndarray]:
    """Where each panel starts, and its length. A row of `margins` is before and after one."""
    free = end - start - margins.sum() - _GAP * (len(ratios) - 1)
    lengths = max(free, 0.1 * (end - start)) * np.array(ratios) / sum(ratios)
    taken = lengths + margins.sum(1) + _GAP
    return start + np.cumsum(taken) - taken + margins[:, 0], lengths
