"""Figures of how much vaccination suffices."""

import numpy as np
from matplotlib.axes import Axes

from vaxfit.records.fit import Fit
from vaxfit.records.strategies import EliminationMap
from vaxfit.records.summaries import Band
from vaxfit.report.figures import style
from vaxfit.report.figures.drawing import Drawing, table
from vaxfit.report.figures.posterior import natural_unit
from vaxfit.report.figures.style import BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from vaxfit.report.words import Words


def approximation_lines(t: Words) -> dict[str, dict[str, str]]:
    return {
        "T_max_shulgin": {"color": ORANGE, "ls": "--", "label": t("Shulgin's approximation")},
        "T_max_first_order": {"color": PURPLE, "ls": "-.", "label": t("first-order approximation")},
        "T_max_threshold": {"color": GREEN, "ls": ":", "label": t("keeping S below S_c")},
    }


def interval(fit: Fit, t: Words) -> Drawing | None:
    """None when T_max is unbounded in most draws, which the text then says."""
    curve = fit.thresholds.interval_curve
    coverage, band, others = curve.coverage, curve.T_max, curve.approximations
    finite = band.median[np.isfinite(band.median)]
    if not finite.any():
        return None
    factor, unit = natural_unit("days", finite.max(), t)
    top = 1.05 * min(np.nanmax(band.upper), 2.5 * finite.max()) * factor
    figure, [ax] = style.panels(3.5)
    clipped = Band(*(np.minimum(x * factor, 2 * top) for x in vars(band).values()))
    style.shade(ax, coverage, clipped, BLUE, t)
    for name, line in approximation_lines(t).items():
        if name in others:
            ax.plot(coverage, others[name] * factor, lw=1.1, **line)  # type: ignore[arg-type]
    ax.axvline(fit.dataset.pulse_coverage, color=GREY, lw=0.8)
    ax.set(xlabel=t("Pulse coverage"), ylabel=f"T_max ({unit})", xlim=(0, 1.01), ylim=(0, top))
    style.plain_axis(ax.xaxis, t, percent=True)
    style.plain_axis(ax.yaxis, t)
    return Drawing(
        figure, table(pulse_coverage=coverage, **vars(band), **others), style.legend([ax])
    )


def elimination(fit: Fit, t: Words) -> Drawing | None:
    if not fit.strategies.elimination:
        return None
    found = fit.strategies.elimination
    figure, (left, right) = style.panels(3.4, 1, 2, width_ratios=[3, 2])
    _pulse_map(left, found, t)
    right.plot(found.routine, found.by_routine, color=BLUE)
    right.axhline(0.95, color=RED, lw=0.8, ls="--")
    right.set(
        xlabel=t("Routine coverage"), ylabel=t("Probability of elimination"), ylim=(-0.02, 1.02)
    )
    right.set_title(t("Routine vaccination alone"))
    style.plain_axis(right.xaxis, t, percent=True, bins=4)
    style.plain_axis(right.yaxis, t, percent=True)
    coverage, every = np.meshgrid(found.pulse_coverage, found.interval, indexing="ij")
    rows = table(
        pulse_coverage=coverage.ravel(),
        pulse_every=every.ravel(),
        probability=found.by_pulses.ravel(),
    )
    rows += table(routine=found.routine, probability=found.by_routine)
    return Drawing(figure, rows, style.legend([left], t("Probability of elimination")))


def _pulse_map(ax: Axes, found: EliminationMap, t: Words) -> None:
    factor, unit = natural_unit("days", float(np.median(found.interval)) * 2, t)
    # Each contour is a quantile of T_max, so interpolate those rather than the probabilities.
    x, levels = found.pulse_coverage, (0.95, 0.75, 0.5, 0.25, 0.05)
    y = found.interval * factor
    limits = [
        np.array([y[max((row >= level).sum() - 1, 0)] for row in found.by_pulses])
        for level in levels
    ]
    bounds = [np.full(len(x), y[0]), *limits, np.full(len(x), y[-1])]
    colours = ("#08519C", "#3182BD", "#6BAED6", "#B3D3E8", "#E1EDF8", "#FAFAFA")
    labels = (">95%", "75–95%", "50–75%", "25–50%", "5–25%", "<5%")
    for low, high, colour, label in zip(bounds, bounds[1:], colours, labels, strict=False):
        ax.fill_between(x, low, high, color=colour, lw=0, label=label)
    ax.set(yscale="log", xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel=t("Pulse coverage"))
    ax.set_ylabel(t("Pulse interval ({unit})", unit=unit))
    ax.set_title(t("Pulses on top of today's routine"))
    style.plain_axis(ax.xaxis, t, percent=True)
    style.plain_axis(ax.yaxis, t)
