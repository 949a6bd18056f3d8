"""The experiments of Almeida's dissertation, and of the paper on its discrete models."""

import numpy as np

from vaxfit.report.figures import style
from vaxfit.report.figures.drawing import Drawing, table
from vaxfit.report.figures.style import BLUE
from vaxfit.report.figures.thresholds import approximation_lines
from vaxfit.report.papers.experiment import (
    Experiment,
    analyse,
    courses,
    phase_planes,
    simulate,
    stable_point,
)
from vaxfit.report.words import Words

_RATES = {"m": 0.004, "g": 0.1429, "beta": 0.9}
_START = {"S": 0.9, "I": 0.1}
_SOURCE = "Almeida 2014"
_DISCRETE_SOURCE = "Almeida 2014; Almeida, Sabeti, Takahashi"


def _routine_cases(t: Words) -> dict[str, dict[str, float]]:
    changes = (("beta", 0.1), ("beta", 0.9), ("p", 0.6), ("p", 0.9))
    return {
        f"{name.replace('beta', 'β')} = {t.short(x)}": _RATES | {name: x} for name, x in changes
    }


def routine(t: Words) -> Experiment:
    cases = _routine_cases(t)
    found = {title: analyse("sir", **values) for title, values in cases.items()}
    low, high = list(found.values())[:2]
    starts = [
        {"S": s, "I": i} for s, i in ((0.9, 0.1), (0.6, 0.3), (0.3, 0.5), (0.5, 0.01), (0.05, 0.2))
    ]
    paths = {
        title: [simulate("sir", 1500, 0.5, **v, **start) for start in starts]
        for title, v in cases.items()
    }
    return Experiment(
        t("SIR, without and with routine vaccination"),
        f"{_SOURCE}, 2.2–2.10",
        t(
            "Infection dies out when R0 is below 1 or coverage is above p_c, and otherwise "
            "settles at an endemic point. R0 is given as 0.412 for β = 0.1, and 6.128 for β = 0.9."
        ),
        t(
            "R0 is {low} and {high}, and p_c is {p_c}. The printed 0.412 does not follow from the "
            "parameters, and 6.128 takes g as 1/7.",
            low=t.number(low["R0"], 4),
            high=t.number(high["R0"], 4),
            p_c=t.number(high["p_c"], 4),
        ),
        [["", "R_v", t("Stable point")]]
        + [[title, t.number(a["R_v"], 4), stable_point(a, t)] for title, a in found.items()],
        {
            "routine_courses": courses(
                {title: simulate("sir", 500, **v, **_START) for title, v in cases.items()}, t
            ),
            "routine_phase_planes": phase_planes(paths, t),
        },
    )


def critical_coverages(t: Words) -> Experiment:
    published = (
        (t("Measles"), t("United Kingdom"), (16, 18), (0.9375, 0.9444)),
        (t("Measles"), t("Ontario"), (11, 12), (0.9090, 0.9166)),
        (t("Rubella"), t("United Kingdom"), (6, 7), (0.8333, 0.8571)),
        (t("Rubella"), t("Poland"), (11, 12), (0.9090, 0.9166)),
        (t("Rubella"), t("The Gambia"), (15, 16), (0.9333, 0.9375)),
        (t("Polio"), t("United States"), (5, 6), (0.80, 0.8333)),
        (t("Polio"), t("Netherlands"), (6, 7), (0.8333, 0.8571)),
        ("HIV", t("United Kingdom"), (2, 5), (0.50, 0.80)),
        ("HIV", "Nairobi", (11, 12), (0.9090, 0.9166)),
        ("HIV", "Kampala", (10, 11), (0.9, 0.9090)),
    )
    rows, gaps = [[t("Disease"), t("Place"), "R0", t("p_c as printed"), t("p_c as computed")]], []
    for disease, place, r0, printed in published:
        ours = [analyse("sir", R0=value, g=_RATES["g"], m=_RATES["m"])["p_c"] for value in r0]
        gaps += [abs(a - b) for a, b in zip(ours, printed, strict=True)]
        rows.append(
            [disease, place, *(t.between(*map(t.short, pair)) for pair in (r0, printed, ours))]
        )
    return Experiment(
        t("Critical coverage of past epidemics"),
        f"{_SOURCE}, {t('table')} 2.1",
        t("p_c = 1 − 1/R0 turns published values of R0 into the coverage that is needed."),
        t("Our values differ from the printed ones by at most {gap}.", gap=t.number(max(gaps), 1)),
        rows,
    )


def intervals(t: Words) -> Experiment:
    coverage, lines = np.linspace(0.05, 0.95, 19), approximation_lines(t)
    found = [analyse("sir", **_RATES, pulse_coverage=q) for q in coverage]
    curves = {name: np.array([a[name] for a in found]) for name in ("T_max", *lines)}
    figure, [ax] = style.panels(3.4)
    ax.plot(coverage, curves["T_max"], color=BLUE, label=t("exact"))
    for name, line in lines.items():
        ax.plot(coverage, curves[name], **line)  # type: ignore[arg-type]
    ax.set(xlabel=t("Pulse coverage"), ylabel=f"T_max ({t('days')})")
    style.plain_axis(ax.xaxis, t, percent=True)
    style.plain_axis(ax.yaxis, t)
    rows = table(pulse_coverage=coverage, **curves)
    excess = curves["T_max_shulgin"] / curves["T_max"] - 1
    return Experiment(
        t("The four curves of T_max"),
        f"{_SOURCE}, 2.11",
        t("Shulgin's approximation is close enough to the exact interval to be used in its place."),
        t(
            "It overstates the safe interval from a coverage of {first:percent}, and by "
            "{most:percent} at {last:percent}.",
            first=coverage[excess > 0][0],
            most=excess[-1],
            last=coverage[-1],
        ),
        drawings={"intervals": Drawing(figure, rows, style.legend([ax]))},
    )


def pulses(t: Words) -> Experiment:
    cases = {
        f"q = {t.short(q)}, T = {every}": _RATES
        | {"pulse_coverage": q, "pulse_every": every, "pulse_start": 50}
        for q, every in ((0.1, 4), (0.1, 20), (0.4, 20), (0.4, 35))
    }
    models, names = ("sir", "sir-discrete"), ("T_max", t("Multiplier"))
    rows = [["", *names, *(t("{name}, discrete", name=name) for name in names)]]
    dying = []
    for title, values in cases.items():
        found = [analyse(model, **values) for model in models]
        rows.append(
            [
                title,
                *(t.number(a[key], 4) for a in found for key in ("T_max", "floquet_multiplier")),
            ]
        )
        dying += [title] * all(a["floquet_multiplier"] < 1 for a in found)
    continuous, discrete = (
        {title: simulate(model, 500, **v, **_START) for title, v in cases.items()}
        for model in models
    )
    return Experiment(
        t("Pulse vaccination, continuous beside discrete"),
        f"{_DISCRETE_SOURCE}, 2.12–2.15, 3.6–3.9",
        t(
            "Infection dies out when pulses come more often than T_max, and persists otherwise, "
            "in both kinds of model."
        ),
        t(
            "The Floquet multiplier is below 1 in both models for these cases only: {cases}.",
            cases="; ".join(dying),
        ),
        rows,
        {
            "pulses": courses(continuous, t, discrete=discrete),
            "pulses_infected": courses(continuous, t, ("I",), discrete, log=True),
        },
    )


def discrete_maps(t: Words) -> Experiment:
    cases = _routine_cases(t)
    continuous, discrete = (
        {title: simulate(model, 150, **v, **_START) for title, v in cases.items()}
        for model in ("sir", "sir-discrete")
    )
    found = {title: analyse("sir-discrete", **values) for title, values in cases.items()}
    return Experiment(
        t("Routine vaccination, continuous beside discrete"),
        f"{_DISCRETE_SOURCE}, 3.2–3.5",
        t(
            "With a step of one day the discrete model has the same equilibria and behaves alike. "
            "Other steps are left open."
        ),
        t(
            "The equilibria are the same for any step. The endemic point without vaccination is "
            "stable for steps below {step:duration}.",
            step=list(found.values())[1]["largest_stable_step"],
        ),
        [["", t("Stable point"), t("Largest stable step")]]
        + [
            [title, stable_point(a, t), t.duration(a["largest_stable_step"])]
            for title, a in found.items()
        ],
        {"discrete": courses(continuous, t, discrete=discrete)},
    )
