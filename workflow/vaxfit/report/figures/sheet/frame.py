"""The two axes of a panel: their lines, ticks and labels."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from vaxfit.report.figures.sheet.lettering import NORMAL, SMALL, height, width, write

Segment = tuple[tuple[float, float], tuple[float, float]]

_TICK, _TO_NUMBERS, _TO_LABEL, _TO_TITLE = 3.5, 6.5, 3.0, 4.0


@dataclass(frozen=True)
class _Ticks:
    """Each tick in view, as a share of the axis's length."""

    shares: list[float]
    labels: list[str]

    @classmethod
    def of(cls, axis: Axis, labelled: bool) -> "_Ticks":
        values, scale = np.asarray(axis.get_majorticklocs(), float), axis.get_transform()
        first, last = scale.transform(axis.get_view_interval())
        shares = (scale.transform(values) - first) / (last - first)
        labels = axis.get_major_formatter().format_ticks(list(values))
        seen = np.flatnonzero(np.abs(shares - 0.5) < 0.5 + 1e-9)
        return cls(shares[seen].tolist(), [labels[i] if labelled else "" for i in seen])


class Frame:
    """A panel that shares an axis leaves its numbers to the one below it, or on its left."""

    def __init__(self, ax: Axes, below: Axes | None, beside: Axes | None) -> None:
        self.ax = ax
        self.x = _Ticks.of(ax.xaxis, not (below and ax.get_shared_x_axes().joined(ax, below)))
        self.y = _Ticks.of(ax.yaxis, not (beside and ax.get_shared_y_axes().joined(ax, beside)))
        self.to_x_label = _room([height(label, SMALL) for label in self.x.labels])
        self.to_y_label = _room([width(label, SMALL) for label in self.y.labels])

    def margins(self, across: float, up: float) -> tuple[float, float, float, float]:
        """The room needed on the left, right, bottom and top of a panel of about this size."""
        ax = self.ax
        x_label, y_label, title = ax.get_xlabel(), ax.get_ylabel(), ax.get_title("left")
        left = self.to_y_label + _with_gap(y_label, ax.yaxis.label.get_fontsize(), _TO_LABEL)
        bottom = self.to_x_label + _with_gap(x_label, ax.xaxis.label.get_fontsize(), _TO_LABEL)
        top = _with_gap(title, NORMAL, _TO_TITLE)
        right = 0.0
        for share, label in zip([*self.x.shares, 0.5], [*self.x.labels, x_label], strict=True):
            half = width(label, NORMAL if label == x_label else SMALL) / 2
            left, right = max(left, half - share * across), max(right, half - (1 - share) * across)
        for share, label in zip(self.y.shares, self.y.labels, strict=True):
            half = height(label, SMALL) / 2
            bottom, top = max(bottom, half - share * up), max(top, half - (1 - share) * up)
        return left, right, bottom, top

    def label(self, figure: Figure, x: float, y: float, across: float, up: float) -> list[Segment]:
        """Writes the labels of a panel whose corner is at x and y, and returns its lines."""
        ax, lines = self.ax, []
        if ax.spines["bottom"].get_visible():
            lines.append(((x, y), (x + across, y)))
        if ax.spines["left"].get_visible():
            lines.append(((x, y), (x, y + up)))
        for share, label in zip(self.x.shares, self.x.labels, strict=True):
            place = x + share * across
            lines.append(((place, y), (place, y - _TICK)))
            write(figure, label, SMALL, place, y - _TO_NUMBERS + 1, across="top")
        for share, label in zip(self.y.shares, self.y.labels, strict=True):
            place = y + share * up
            lines.append(((x, place), (x - _TICK, place)))
            write(figure, label, SMALL, x - _TO_NUMBERS, place, along="right")
        under, beside = y - self.to_x_label - _TO_LABEL, x - self.to_y_label - _TO_LABEL
        x_size, y_size = (float(axis.label.get_fontsize()) for axis in (ax.xaxis, ax.yaxis))
        write(figure, ax.get_xlabel(), x_size, x + across / 2, under, across="top")
        write(figure, ax.get_ylabel(), y_size, beside, y + up / 2, across="bottom", upwards=True)
        return lines


def _room(labels: list[float]) -> float:
    return _TO_NUMBERS + max(labels) if any(labels) else _TICK if labels else 0


def _with_gap(text: str, size: float | str, gap: float) -> float:
    return gap + height(text, float(size)) if text else 0
