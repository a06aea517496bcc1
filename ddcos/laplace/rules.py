"""The nodes β and weights η for which g(t) ≈ Σ Re(η G(β / t)) / t.

That sum is g averaged under a function of mean t, so it never overshoots.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from ..catalog import best

_FREE_UP_TO = 600  # The minimum's own mean is below the cap up to here.
_HIGHEST = 10_000


class Rule(NamedTuple):
    """Complex nodes and weights. The first node is real.

    The function's spike comes back a period later, at `echo_time` times t, with `echo_mass`.
    """

    nodes: np.ndarray
    weights: np.ndarray
    echo_time: float = 1.0
    echo_mass: float = 0.0


def order_for(max_evals: int, complex_valued: bool) -> int:
    """Return the order to use within a budget.

    High orders come in steps, so that each gains more than the noise of rounding can take back.
    """
    n = min((max_evals - 1) // (2 if complex_valued else 1), _HIGHEST)
    return n if n <= _FREE_UP_TO else n - n % (50 if n < 1000 else 500)


def _max_mean(n: int) -> float:
    """Return the mean at which rounding, which grows as e^mean, is a few thousandths of the SCV."""
    return 18 - 2 * math.log(n / 1000)


@functools.lru_cache(maxsize=64)
def rule(n: int, complex_valued: bool) -> Rule:
    """Return n + 1 terms, or all 2n + 1 for a complex g. Order 0 is the exponential density."""
    if n == 0:
        return Rule(np.ones(1, dtype=complex), np.ones(1, dtype=complex))
    f = best(n, max_mean=_max_mean(n)).with_mean(1)
    weights, rates = f.spectral()
    if not complex_valued:
        weights, rates = np.append(weights[0], 2 * weights[1::2]), np.append(rates[0], rates[1::2])
    period = 2 * math.pi / f.omega
    return Rule(rates, weights, 1 + period * f.scale, math.exp(-period))
