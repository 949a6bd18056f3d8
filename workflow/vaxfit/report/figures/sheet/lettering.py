"""Plain text, measured once."""

from functools import cache
from typing import Any, Literal

from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

SMALL, NORMAL = 8.5, 9.5
# In units of the font's size.
_LINE, _BELOW_BASELINE = 1.2, 0.26
_SHARE = {"left": 0.0, "bottom": 0.0, "center": 0.5, "right": 1.0, "top": 1.0}


def in_points(figure: Figure) -> Transform:
    return Affine2D().scale(1 / 72) + figure.dpi_scale_trans


@cache
def width(text: str, size: float) -> float:
    font, lines = _font(size), text.splitlines()
    return max(
        (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines),
        default=0,
    )


def height(text: str, size: float) -> float:
    return _LINE * size * len(text.splitlines())


def write(
    figure: Figure,
    text: str,
    size: float,
    x: float,
    y: float,
    along: Literal["left", "center", "right"] = "center",
    across: Literal["bottom", "center", "top"] = "center",
    upwards: bool = False,
) -> None:
    """`along` and `across` name the point of the text, as it is read, that lies at x and y."""
    look: dict[str, Any] = {"horizontalalignment": along, "rotation_mode": "anchor"}
    look["rotation"] = 90 if upwards else 0
    top = (1 - _SHARE[across]) * height(text, size)
    for number, line in enumerate(text.splitlines(), 1):
        rise = top - size * (number * _LINE - _BELOW_BASELINE)
        left, up = (x - rise, y) if upwards else (x, y + rise)
        letters = _Line(left / 72, up / 72, line, fontproperties=_font(size), **look)
        letters.set_transform(figure.dpi_scale_trans)
        figure.add_artist(letters)


@cache
def _font(size: float) -> FontProperties:
    return FontProperties(size=size)


class _Line(Text):
    """One line on its baseline, level or upright, which needs no laying out."""

    def draw(self, renderer: RendererBase) -> None:
        text, font, angle = self.get_text(), self.get_fontproperties(), self.get_rotation()
        before = _SHARE[self.get_horizontalalignment()] * width(text, font.get_size()) / 72
        x, y = self.get_position()
        x, y = self.get_transform().transform((x, y - before) if angle else (x - before, y))
        if renderer.flipy():
            y = renderer.get_canvas_width_height()[1] - y
        pen = renderer.new_gc()
        renderer.draw_text(pen, x, y, text, font, angle, mtext=self)
        pen.restore()
