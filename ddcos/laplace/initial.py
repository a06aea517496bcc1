"""g(0+), as the limit of s G(s) along the real axis.

No single large s will do. The time scale is unknown, and far enough out G overflows or cancels to
noise. So s G(s) is followed over 36 decades, to the end of its last steady approach.
"""

import math

import numpy as np

NODES = 1.1 * 4.0 ** np.arange(-10, 51)  # Not powers of two, on which rounding errors hide.
_STEADY = 4  # So many steps in a row, each shorter than the one before, are an approach.


def limit(products: np.ndarray) -> tuple[complex, float]:
    """Return the limit and its error from s G(s) at the NODES, or NaN if it settles nowhere."""
    steps = abs(np.diff(products))
    streak, end = 0, None
    for i in range(1, len(steps)):
        streak = streak + 1 if steps[i] < 0.9 * steps[i - 1] else 0
        if streak >= _STEADY:
            end = i
    if end is None:  # s G(s) may be constant, or get there in a step or two.
        still = steps <= 1e-12 * abs(products[1:])
        settled = np.flatnonzero(np.convolve(still, np.ones(_STEADY))[: len(steps)] == _STEADY)
        if not len(settled):
            return complex(math.nan), math.nan
        # A stretch of zeros may be an overflow in G's denominator, so any other comes first.
        end = max(map(int, settled), key=lambda i: (products[i + 1] != 0, i))
        # Zeros count if s G(s) has faded into them, and not if it has cancelled or overflowed.
        sizes = abs(products[np.isfinite(products) & (products != 0)])
        if products[end + 1] == 0 and len(sizes) > 1 and sizes[-1] > 1e-12 * sizes.max():
            return complex(math.nan), math.nan
    elif end + _STEADY < len(steps):
        steady = (steps[end + 1 :] >= 0.9 * steps[end:-1]).all()
        if steady and steps[-1] > 1e-12 * abs(products[-1]):  # It goes on moving, as no noise does.
            return complex(math.nan), math.nan
    value = complex(products[end + 1])
    error = 10 * float(steps[end]) + 2.0**-50 * abs(value)
    return 0j if abs(value) <= error else value, error
