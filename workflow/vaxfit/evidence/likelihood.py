"""Negative-binomial counts with variance μ + μ²/dispersion. An infinite dispersion is Poisson."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy import special

from vaxfit.models.kernels.cache import load_kernel
from vaxfit.models.kernels.functions import PREAMBLE

# Beyond this the two families agree better than the negative binomial can be computed.
_POISSON_FROM = 1e9
_LEAST_MEAN, _NO_CHANCE = 1e-300, 1e-12

# The sets are the inner loop, which calls no library function and so runs in SIMD.
_SOURCE = f"""
@njit("void(f8[::1], f8[:,::1], f8[::1], f8[::1])", **OPTIONS)
def kernel(counts, mean, dispersion, total):
    gamma_k, log_k, rising = np.empty_like(total), np.empty_like(total), np.empty_like(total)
    for s in range(len(total)):
        gamma_k[s], log_k[s], total[s] = log_gamma(dispersion[s]), log(dispersion[s]), 0.0
    for i in range(len(counts)):
        y, row = counts[i], mean[i]
        if y != y:
            continue
        if y >= 10.0:
            for s in range(len(total)):
                rising[s] = stirling(y + dispersion[s]) - gamma_k[s]
        elif y > 0.0:
            for s in range(len(total)):
                rising[s] = log_gamma(y + dispersion[s]) - gamma_k[s]
        else:
            rising[:] = 0.0
        for s in range(len(total)):
            k, mu = dispersion[s], {_LEAST_MEAN} if row[s] < {_LEAST_MEAN} else row[s]
            log_sum = log(mu + k)
            # The last term passes on a NaN, which this logarithm would swallow.
            spread = rising[s] - y * log_sum - k * (log_sum - log_k[s]) + 0.0 * mu
            total[s] += y * log(mu) + (-mu if k >= {_POISSON_FROM} else spread)
"""


@cache
def _kernel() -> Callable[..., Any]:
    return load_kernel(PREAMBLE + _SOURCE)


def total_log_likelihood(counts: np.ndarray, mean: np.ndarray, dispersion: Any) -> np.ndarray:
    """Summed over the counts that are not missing."""
    total = np.empty(mean.shape[1])
    _kernel()(np.array(counts, float), mean, dispersion * np.ones(len(total)), total)
    return total - np.nansum(special.gammaln(counts + 1))


def _finite(dispersion: Any) -> Any:
    return np.minimum(dispersion, _POISSON_FROM)


def pointwise_log_likelihood(counts: np.ndarray, mean: np.ndarray, dispersion: Any) -> np.ndarray:
    y, mu, k = counts[:, None], np.maximum(mean, _LEAST_MEAN), _finite(dispersion)
    # betaln keeps its precision at a large dispersion, where a difference of gammaln does not.
    ways = -special.betaln(y + 1, k) - np.log(y + k)
    return ways + special.xlogy(y, mu / (mu + k)) - k * np.log1p(mu / k)


def deviance_residuals(counts: np.ndarray, mean: np.ndarray, dispersion: Any) -> np.ndarray:
    """Residuals whose squares add up to -2 log likelihood.

    The last is the saturated model's share. Without it, least squares would shrink every
    residual by driving the dispersion to zero.
    """
    y, mu, k = counts[:, None], np.maximum(mean, _LEAST_MEAN), _finite(dispersion)
    log_ratio = np.log(np.maximum(y, _LEAST_MEAN)) - np.log(mu)
    deviance = 2 * (y * log_ratio - (y + k) * np.log1p((y - mu) / (mu + k)))
    # Most sets in a Jacobian's batch share one dispersion.
    distinct, which = np.unique(k * np.ones(mean.shape[1]), return_inverse=True)
    saturated = pointwise_log_likelihood(counts, y, distinct).sum(axis=0)[which]
    signed = np.sign(y - mu) * np.sqrt(np.maximum(deviance, 0))
    return np.vstack([signed, np.sqrt(np.maximum(-2 * saturated, 0))])


def draw_counts(mean: np.ndarray, dispersion: Any, rng: np.random.Generator) -> np.ndarray:
    # Years without a case are most of many projections, and need no random numbers.
    counts, some = np.zeros(mean.shape), ~(mean < _NO_CHANCE)
    k = np.broadcast_to(_finite(dispersion), mean.shape)[some]
    counts[some] = rng.poisson(np.minimum(rng.gamma(k, mean[some] / k), 1e15))
    return counts


def probability_below(counts: np.ndarray, mean: np.ndarray, dispersion: Any) -> np.ndarray:
    """P(Y < counts)."""
    k, mu = _finite(dispersion), np.maximum(mean, _LEAST_MEAN)
    return np.where(counts > 0, special.betainc(k, np.maximum(counts, 1e-9), k / (k + mu)), 0.0)
