"""CPU time of every threshold, for many draws of several models."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in the workflow's jobs

import argparse
import itertools
import time
from pathlib import Path
from typing import Any

import numpy as np

from vaxfit.messages import DAYS_IN_YEAR
from vaxfit.models.catalogue import load_model
from vaxfit.models.model import Model
from vaxfit.models.rates import subset
from vaxfit.thresholds.reproduction import resolve_aliases
from vaxfit.thresholds.summary import thresholds

DRAWS = 4000
COVERAGE = 0.8
MODELS = (("sir", 0), ("sir-discrete", 0), *itertools.product(("seir", "seir-discrete"), (0, 0.2)))
MODELS += tuple((str(path), 0) for path in sorted(Path(__file__).with_name("models").iterdir()))
MEASLES = {"R0": 14, "infectious_period": 6, "latent_period": 8, "m": 0.03 / DAYS_IN_YEAR}
# Medians, the spread of their logarithms, and routine coverage.
CASES = {
    "measles": (MEASLES, 0.25, 0.0),
    "measles with routine": (MEASLES, 0.25, 0.5),
    "R_v near 1": (MEASLES, 0.25, 0.93),
    "R0 near 1": (MEASLES | {"R0": 1.1, "infectious_period": 2, "latent_period": 1}, 0.15, 0.0),
    "wide priors": (MEASLES | {"R0": 4, "latent_period": 3}, 0.75, 0.0),
}


def draw(model: Model, case: str, amplitude: float, count: int) -> dict[str, Any]:
    medians, spread, routine = CASES[case]
    rng = np.random.default_rng(1)
    drawn = {name: median * rng.lognormal(0, spread, count) for name, median in medians.items()}
    return resolve_aliases(model, drawn | {"p": routine, "seasonal_amplitude": amplitude})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--draws", type=int, default=DRAWS)
    given = parser.parse_args()
    print("model,seasonal_amplitude,case,draws,cpu_seconds,median_T_max")
    for (name, amplitude), case in itertools.product(MODELS, given.cases):
        model = load_model(name)
        values = draw(model, case, amplitude, given.draws)
        thresholds(model, subset(values, slice(2)), COVERAGE)  # compiles the kernels
        began = time.process_time()
        found = thresholds(model, values, COVERAGE)
        seconds, typical = time.process_time() - began, np.nanmedian(found["T_max"])
        print(
            f"{Path(name).stem},{amplitude},{case},{given.draws},{seconds:.2f},{typical:.0f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
