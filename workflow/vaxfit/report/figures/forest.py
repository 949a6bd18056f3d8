"""Forest plots of the thresholds, across models or data sets."""

import numpy as np

from vaxfit.records.summaries import Estimate
from vaxfit.report.figures import style
from vaxfit.report.figures.drawing import Drawing
from vaxfit.report.figures.posterior import natural_unit
from vaxfit.report.figures.style import BLUE, GREY, RED
from vaxfit.report.words import Words

_QUANTITIES = ("R0", "p_c", "T_max")
_MOST_NAMED = 40


def forest(estimates: dict[str, dict[str, Estimate]], doubtful: set[str], t: Words) -> Drawing:
    """A row for each name. With too many to label, they are ranked by R0 instead."""
    named = len(estimates) <= _MOST_NAMED
    names = (
        list(estimates) if named else sorted(estimates, key=lambda n: -estimates[n]["R0"].median)
    )
    figure, axes = style.panels(1.25 + 0.3 * len(names) if named else 6, 1, 3, sharey=True)
    y, rows = np.arange(1, len(names) + 1), []
    for ax, quantity in zip(axes, _QUANTITIES, strict=True):
        values = np.array([estimates[name][quantity].ends for name in names]).T
        finite = values[np.isfinite(values)]
        factor, unit = (
            natural_unit("days", np.median(finite), t)
            if quantity == "T_max" and len(finite)
            else (1, "")
        )
        limit = 1.1 * factor * finite.max(initial=1e-9)
        median, lower, upper = np.minimum(values * factor, limit)
        echo = np.array([estimates[name][quantity].informed_by == "prior" for name in names])
        doubt, bounded = np.array([name in doubtful for name in names]), np.isfinite(values[0])
        ax.hlines(
            y,
            lower,
            upper,
            color=np.where(doubt, RED, BLUE),
            lw=1.4 if named else 0.4,
            alpha=1 if named else 0.5,
        )
        for chosen, look in (
            (
                bounded & ~echo & ~doubt,
                {"marker": "o", "color": BLUE, "label": t("median and 95% interval")},
            ),
            (
                bounded & echo & ~doubt,
                {"marker": "o", "color": BLUE, "mfc": "white", "label": t("from the priors")},
            ),
            (bounded & doubt, {"marker": "x", "color": RED, "label": t("unreliable fit")}),
            (np.isinf(values[2]), {"marker": ">", "color": GREY, "label": t("unbounded")}),
        ):
            if chosen.any():
                x = (upper if look["marker"] == ">" else median)[chosen]
                ax.plot(x, y[chosen], ls="", ms=5.5 if named else 2, **look)  # type: ignore[arg-type]
        if quantity != "p_c" and len(finite) and finite.max() > 20 * finite.min() > 0:
            ax.set_xscale("log")
        ax.set_title(f"{quantity} ({unit})" if unit else quantity)
        style.plain_axis(ax.xaxis, t, percent=quantity == "p_c", bins=3)
        if not len(finite):
            style.ticks_at(ax.xaxis, [])
        rows += [{"name": name, **vars(estimates[name][quantity])} for name in names]
    if named:
        style.ticks_at(axes[0].yaxis, y, [style.wrapped(name, 26, 2) for name in names])
    else:
        axes[0].set_ylabel(t("Data sets, ranked by R0"))
    axes[0].set_ylim(len(names) + 0.6, 0.4)
    kept = ("name", "quantity", "unit", "median", "lower", "upper", "informed_by")
    return Drawing(figure, [{key: row[key] for key in kept} for row in rows], style.legend(axes))
