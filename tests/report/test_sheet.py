"""The labels, legend and files around a figure's panels, checked against matplotlib's own."""

from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

from vaxfit.report.figures import style
from vaxfit.report.figures.drawing import Drawing, table
from vaxfit.report.figures.sheet.legend import Legend
from vaxfit.report.figures.sheet.png import encode_png
from vaxfit.report.words import Words

t = Words()


def written(figure):
    return [artist for artist in figure.artists if isinstance(artist, Text)]


def test_a_png_holds_its_pixels(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (7, 11, 4), np.uint8)
    (tmp_path / "a.png").write_bytes(encode_png(pixels, 170))
    np.testing.assert_array_equal(np.rint(255 * imread(tmp_path / "a.png")), pixels)


@pytest.mark.parametrize("scale", ["linear", "log", "symlog"])
@pytest.mark.parametrize("limits", [(2, 900), (900, 2)])
def test_each_number_stands_at_its_value(tmp_path, scale, limits):
    figure, [ax] = style.panels(2)
    ax.set(xscale=scale, yscale=scale, xlim=limits, ylim=limits)
    style.ticks_at(ax.xaxis, [1, 10, 500], ["unseen", "x10", "x500"])
    style.ticks_at(ax.yaxis, [10, 500, 1000], ["y10", "y500", "unseen"])
    Drawing(figure, table(x=[1])).save(tmp_path, "a", svg=False)
    boxes = {text.get_text(): text.get_window_extent() for text in written(figure)}
    assert set(boxes) == {"x10", "x500", "y10", "y500"}
    for value in (10, 500):
        x, y = ax.transData.transform((value, value))
        assert boxes[f"x{value}"].intervalx.mean() == pytest.approx(x, abs=2)
        assert boxes[f"y{value}"].intervaly.mean() == pytest.approx(y, abs=4)


@pytest.mark.parametrize("days", [10, 100, 1000, 11_500])
def test_a_narrow_panel_gets_few_dates(days):
    _, [ax] = style.panels(2)
    ax.set_xlim(19_800, 19_800 + days)
    style.time_axis(ax, t, dated=True, most=4)
    assert 2 <= len(ax.get_xticks()) <= 4


@pytest.mark.parametrize("beside", [False, True])
def test_no_text_is_cut_off_or_covered(tmp_path, beside):
    figure, axes = style.panel_grid(5, 3, 1.6, sharex=True, sharey=True)
    for number, ax in enumerate(axes):
        ax.plot([0, 100], [0, 400_000], label=f"a strategy with a long\nname, number {number}")
        ax.set(title="two\nlines", xlim=(0, 100), ylim=(0, 400_000), xlabel="Day")
        style.plain_axis(ax.xaxis, t, bins=2)
        style.plain_axis(ax.yaxis, t, bins=2)
    figure.supylabel("Infections")
    legend = Legend(style.legend(axes).entries, "Title", beside)
    Drawing(figure, table(x=[1]), legend).save(tmp_path, "a")
    labels = [text.get_text() for text in written(figure)]
    # Shared numbers are given once a row, and under each panel that has none below it.
    assert (labels.count("400,000"), labels.count("100")) == (2, 3)
    boxes = [text.get_window_extent().padded(-2) for text in written(figure)]
    boxes += [ax.bbox for ax in axes]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert set(labels) <= set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
