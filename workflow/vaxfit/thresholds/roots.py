"""Root finding for a whole batch of increasing functions."""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

# Takes the arguments and the numbers of the parameter sets they belong to.
Batched = Callable[[np.ndarray, np.ndarray], np.ndarray]

# Of a pulse interval, in days.
FIRST_GUESS = 512.0
_GROWTH = 4.0
_POLISHING_ROUNDS = 7


def positive_root(
    function: Batched,
    sets: np.ndarray,
    guess: float | np.ndarray,
    limits: tuple[float, float],
    relative: float = 1e-10,
    absolute: float = 0.0,
) -> np.ndarray:
    """Where each function crosses zero: 0 if below the limits, inf if above, NaN if undefined."""
    here = np.full(len(sets), np.clip(guess, *limits), float)
    root, other = np.full(len(sets), np.nan), np.full(len(sets), np.nan)
    if not len(sets):
        return root
    value = function(here, sets)
    rising, seeking = value < 0, ~np.isnan(value)
    while seeking.any():
        at_limit = seeking & (here == np.where(rising, limits[1], limits[0]))
        root[at_limit] = np.where(rising, np.inf, 0.0)[at_limit]
        seeking &= ~at_limit
        which = np.flatnonzero(seeking)
        if not len(which):
            break
        trial = np.clip(here[which] * np.where(rising[which], _GROWTH, 1 / _GROWTH), *limits)
        value = function(trial, sets[which])
        crossed = (value < 0) != rising[which]
        other[which[crossed]] = trial[crossed]
        here[which[~crossed]] = trial[~crossed]
        seeking[which[crossed | np.isnan(value)]] = False
    found = ~np.isnan(other)
    if found.any():
        bracket = np.minimum(here, other)[found], np.maximum(here, other)[found]
        tolerances = {"xrtol": relative, "xatol": absolute}
        root[found] = find_root(function, bracket, args=(sets[found],), tolerances=tolerances).x
    return root


def polish(
    function: Batched,
    sets: np.ndarray,
    guess: np.ndarray,
    limits: tuple[float, float],
    step: float | None = None,
) -> np.ndarray:
    """The secant method, on neighbouring steps in discrete time. NaN where it does not settle."""
    root = np.full(len(sets), np.nan)
    going = np.flatnonzero((guess > 0) & (guess <= limits[1]))
    here, before, at_before = guess[going], None, None
    for _ in range(_POLISHING_ROUNDS):
        if not len(going):
            break
        if step is not None:
            here = np.maximum(np.floor(here / step), 1) * step
        if step is not None or before is None or at_before is None:
            before = here + (step or -1e-3 * here)
            at_before = function(before, sets[going])
        at_here = function(here, sets[going])
        with np.errstate(divide="ignore", invalid="ignore"):
            better = here - at_here * (here - before) / (at_here - at_before)
        if step is None:
            # The secant's error is about the product of its distances from the last two points.
            done = np.abs((better - here) * (better - before)) < 1e-7 * here**2
            done &= (better >= limits[0]) & (better <= limits[1])
            root[going[done]] = better[done]
        else:
            done = (at_here < 0) & (at_before >= 0)
            root[going[done]] = here[done]
        keep = ~done & (better > limits[0]) & (better < limits[1])
        going, here, before, at_before = going[keep], better[keep], here[keep], at_here[keep]
    return root


def last_step_below(
    function: Batched, sets: np.ndarray, guess: float, limits: tuple[float, float], step: float
) -> np.ndarray:
    """The last whole number of steps at which each function is below zero."""

    def between_steps(interval: np.ndarray, sets: np.ndarray) -> np.ndarray:
        below, beyond = np.divmod(interval, step)
        lower, upper = (function((below + more).clip(1) * step, sets) for more in (0, 1))
        return lower + (upper - lower) * beyond / step

    root = positive_root(between_steps, sets, guess, limits, absolute=step / 4)
    finite = np.isfinite(root) & (root > 0)
    if finite.any():
        nearest = np.rint(root[finite] / step) * step
        root[finite] = nearest - step * (function(nearest, sets[finite]) >= 0)
    return root
