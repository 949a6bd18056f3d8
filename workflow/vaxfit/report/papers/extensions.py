"""The experiments of the papers on SIRIm, SIRV and migration."""

from vaxfit.report.papers.experiment import (
    Experiment,
    analyse,
    courses,
    phase_planes,
    simulate,
    stable_point,
)
from vaxfit.report.words import Words


def sirim(t: Words) -> Experiment:
    names = ("p", "beta", "distancing", "g", "m")
    printed = {
        2: (0.1, 0.9, 0.1, 0.7, 0.3),
        3: (0.1, 0.9, 0.1, 0.3, 0.3),
        4: (0.6, 1.9, 0.3, 0.3, 0.1),
        5: (0.6, 1.9, 0.6, 0.3, 0.1),
    }
    cases = {
        t("Figure {n}", n=n): dict(zip(names, row, strict=True)) | {"delta": 0.1}
        for n, row in printed.items()
    }
    found = {title: analyse("sirim", **values) for title, values in cases.items()}
    before, after = list(found.values())[2:]
    runs = {title: simulate("sirim", 80, **values, S=0.9, I=0.1) for title, values in cases.items()}
    return Experiment(
        t("SIRIm: vaccination with distancing"),
        "Batistela, Cabrera, Piqueira 2020",
        t(
            "The infection-free point is stable when R_v is below 1, and more distancing can "
            "bring that about."
        ),
        t(
            "Doubling the distancing takes R_v from {before} to {after}. The curves use delta = "
            "0.1, which affects neither S nor I.",
            before=before["R_v"],
            after=after["R_v"],
        ),
        [["", *names, "R_v", t("Stable point")]]
        + [
            [
                title,
                *(t.short(cases[title][n]) for n in names),
                t.number(a["R_v"], 4),
                stable_point(a, t),
            ]
            for title, a in found.items()
        ],
        {"sirim": courses(runs, t, ("S", "I", "R", "Im"))},
    )


def sirv(t: Words) -> Experiment:
    rates = {"beta": 1.428, "g": 0.1428, "m": 0.1, "p": 0.01}
    start, shown = {"S": 0.3, "I": 0.03, "R": 0.1, "V": 0.57}, ("S", "I", "R", "V")
    runs = {
        f"ω = {t.short(w)}": simulate("sirv", 60, 0.1, **rates, **start, waning=w)
        for w in (2.015, 0)
    }
    # Measuring time in lifetimes, as m·t, is the same model with every rate divided by m.
    scaled = rates | {name: rates[name] / rates["m"] for name in ("beta", "g", "m")} | {"waning": 0}
    run = simulate("sirv", 6, 0.002, **scaled, **start)
    title = f"b = {t.short(scaled['beta'])}, c = {t.short(scaled['g'])}"
    threshold, waning = analyse("sirv", **scaled)["S_c"], analyse("sirv", **rates, waning=2.015)
    return Experiment(
        t("SIRV: waning protection, and the dimensionless form"),
        "Pierin 2020",
        t(
            "In dimensionless form, I starts to fall once S is below (c + 1)/b. Without waning, V "
            "tends to p."
        ),
        t(
            "S_c is {threshold}, and the simulated peak of I comes at S = {peak}. With the "
            "paper's waning R0 is {r0} and p_c is {p_c}, so no routine coverage suffices.",
            threshold=t.number(threshold, 4),
            peak=t.number(run["S"][run["I"].idxmax()], 3),
            r0=t.number(waning["R0"], 4),
            p_c=t.number(waning["p_c"], 4),
        ),
        drawings={
            "sirv": courses(runs, t, shown),
            "sirv_dimensionless": courses({title: run}, t, shown, time_label="m·t"),
            "sirv_phase_plane": phase_planes({title: [run]}, t, threshold),
        },
    )


def migration(t: Words) -> Experiment:
    values = {
        "inflow_S": 5,
        "inflow_R": 2,
        "m": 0.01,
        "alpha": 0.0002,
        "vaccination_rate": 0.02,
        "g": 0.2,
    }
    values |= {f"outflow_{name}": 0.005 for name in "SIR"}
    cases = {f"inflow_I = {t.short(x)}": values | {"inflow_I": x} for x in (0, 0.5)}
    found = {title: analyse("sir_migration", **case) for title, case in cases.items()}
    importing = list(found.values())[1]
    runs = {
        title: simulate("sir_migration", 600, 1, **case, S=1200, I=50)
        for title, case in cases.items()
    }
    return Experiment(
        t("SIR with migration"),
        "Silva, Marquesone, Bressan 2021",
        t(
            "A threshold R_g = R0 + R_i decides whether infection persists. What happens when R_g "
            "> 1 > R0 is left open."
        ),
        t(
            "With infected arrivals there is no infection-free point at all. In our example the "
            "local R_v is {r_v}, yet infection persists, and {share:percent} of it is imported.",
            r_v=importing["R_v"],
            share=importing["imported_share"],
        ),
        [["", "R0", "R_v", t("Stable point")]]
        + [
            [title, t.number(a["R0"], 4), t.number(a["R_v"], 4), stable_point(a, t)]
            for title, a in found.items()
        ],
        {"migration": courses(runs, t, ("S", "I", "R"))},
    )
