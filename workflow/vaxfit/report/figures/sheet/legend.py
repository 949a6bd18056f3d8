"""A legend above or beside the panels, where it can cover nothing."""

from dataclasses import dataclass
from typing import Any

from matplotlib.collections import Collection, LineCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vaxfit.report.figures.sheet.lettering import NORMAL, SMALL, height, in_points, width, write

_SWATCH, _TO_LABEL, _BETWEEN_COLUMNS, _BETWEEN_ROWS, _PATCH_HEIGHT = 17.0, 6.0, 12.0, 2.5, 6.0


@dataclass(frozen=True)
class Legend:
    """`entries` pairs each label with what was drawn."""

    entries: list[tuple[str, Any]]
    title: str = ""
    beside: bool = False

    def _columns(self, room: float) -> list[list[tuple[str, Any]]]:
        """In as few rows as fit."""
        count = len(self.entries)
        for rows in range(count if self.beside else 1, count):
            columns = [self.entries[first : first + rows] for first in range(0, count, rows)]
            if sum(map(_width, columns)) - _BETWEEN_COLUMNS <= room:
                return columns
        return [self.entries]

    def draw(self, figure: Figure, left: float, right: float, top: float) -> tuple[float, float]:
        """Returns the right and the top of what is left for the panels."""
        columns = self._columns(right - left)
        x = right + _BETWEEN_COLUMNS - _width(self.entries) if self.beside else left
        remaining = x - _BETWEEN_COLUMNS
        write(figure, self.title, NORMAL, x, top, "left", "top")
        first = lowest = top - height(self.title, NORMAL) - _BETWEEN_ROWS
        for column in columns:
            y = first
            for label, drawn in column:
                middle = y - height(label, SMALL) / 2
                figure.add_artist(_swatch(figure, drawn, x, middle))
                write(figure, label, SMALL, x + _SWATCH + _TO_LABEL, middle, "left")
                y -= height(label, SMALL) + _BETWEEN_ROWS
            x, lowest = x + _width(column), min(lowest, y)
        return (remaining, top) if self.beside else (right, lowest - _BETWEEN_ROWS)


def _width(column: list[tuple[str, Any]]) -> float:
    widest = max((width(label, SMALL) for label, _ in column), default=0)
    return _SWATCH + _TO_LABEL + widest + _BETWEEN_COLUMNS


def _swatch(figure: Figure, drawn: Any, x: float, y: float) -> Line2D:
    swatch = Line2D([x, x + _SWATCH / 2, x + _SWATCH], [y] * 3)
    if isinstance(drawn, Line2D):
        swatch.update_from(drawn)
        swatch.set_markevery([1])
    else:
        colour, thickness = _fill(drawn)
        swatch.set(color=colour, linewidth=thickness, solid_capstyle="butt")
    swatch.set_transform(in_points(figure))
    swatch.set_clip_on(False)
    return swatch


def _fill(drawn: Any) -> tuple[Any, float]:
    if isinstance(drawn, LineCollection):
        return drawn.get_edgecolor()[0], drawn.get_linewidth()[0]  # type: ignore[index]
    if isinstance(drawn, Collection):
        return drawn.get_facecolor()[0], _PATCH_HEIGHT
    return (drawn[0] if isinstance(drawn, BarContainer) else drawn).get_facecolor(), _PATCH_HEIGHT
