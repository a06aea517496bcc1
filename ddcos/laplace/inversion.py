"""`ddcos.invert`: sum a rule's terms at many times, a chunk at a time."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import PrecisionWarning, finite_number, real_array, whole_number
from . import initial
from .calling import Transform
from .rules import Rule, order_for, rule

_CHUNK = 1 << 16  # Values of F held at a time.


class _Inversion:
    """One transform's sums, and the first trouble of each kind that they ran into."""

    def __init__(self, transform: Transform, abscissa: float, complex_valued: bool) -> None:
        self.transform, self.abscissa, self.complex_valued = transform, abscissa, complex_valued
        self.troubles: dict[str, str] = {}

    def _not_real(self, s: float) -> None:
        if not self.complex_valued:
            self.troubles.setdefault(
                "real",
                f"F is not real at s = {s:.6g}, so the result is wrong: "
                "pass complex_valued=True, or an abscissa past F's branch points",
            )

    def _check(self, s: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Return where all of F's values along the last axis are finite, and note what is amiss."""
        finite = np.isfinite(values)
        if not finite.all():
            time, *_, node = np.argwhere(~finite)[0]
            message = (
                f"F is not finite at s = {s[time, node]:.6g}; times that need such an s give NaN"
            )
            self.troubles.setdefault("finite", message)
        imaginary = abs(values[..., 0].imag) > 1e-6 * abs(values[..., :2]).max(axis=-1)
        if imaginary.any():
            self._not_real(s[np.argwhere(imaginary)[0, 0], 0].real)
        return np.asarray(finite.all(axis=-1))

    def average(self, terms: Rule, t: np.ndarray, with_rounding: bool = False) -> tuple[Any, Any]:
        """Return e^-at g(t) at positive times, and a bound on its rounding if wanted."""
        s = _nodes(terms, t, self.abscissa)
        values = self.transform(s.ravel()).reshape(*s.shape, *self.transform.shape)
        values = np.ascontiguousarray(np.moveaxis(values, 1, -1))
        good = self._check(s, values)
        # The power of two in 1 / t goes in first, so that no term overflows unless g nearly does.
        times, exponent = np.frexp(t.reshape(-1, *(1,) * len(self.transform.shape)))
        values = values * np.ldexp(1.0, -exponent)[..., None]
        # Real products and a sum along the last axis: no time's result depends on the others.
        eta = terms.weights
        total = (values.real * eta.real - values.imag * eta.imag).sum(axis=-1)
        if self.complex_valued:
            total = total + 1j * (values.real * eta.imag + values.imag * eta.real).sum(axis=-1)
        rounding = 2.0**-51 * (abs(values) * abs(eta)).sum(axis=-1) if with_rounding else 0.0
        if (good & ~np.isfinite(total)).any():
            self.troubles["sum"] = "the terms overflow at some times, which give NaN or infinity"
        return np.where(good, total / times, math.nan), rounding / times

    def smoothing(self, n: int, t: np.ndarray, values: np.ndarray) -> Any:
        """Return an estimate of the error that the kernel of order n leaves in `values`."""
        fine, half, quarter, rough = (
            rule(order, self.complex_valued) for order in (n, n // 2, n // 4, min(n // 4, 10))
        )
        # Two coarser orders: the gap to one alone passes through zero where the error does not.
        gaps = [abs(self.average(terms, t)[0] - values) for terms in (half, quarter)]
        # All orders have much the same echo, so no gap shows it.
        later = self.average(rough, t * fine.echo_time)[0]
        return np.maximum(gaps[0], gaps[1] / 4) + 2 * fine.echo_mass * abs(later - values)

    def grown(self, damped: np.ndarray, t: np.ndarray) -> Any:
        """Multiply by e^at, in halves, as e^at may overflow where g does not."""
        half = np.exp(self.abscissa * t / 2).reshape(-1, *(1,) * len(self.transform.shape))
        return damped * half * half

    def at_zero(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the limits from the right, and their errors."""
        s = initial.NODES + self.abscissa + 0j
        columns = self.transform(s).reshape(len(s), -1).T
        values, errors = np.array([initial.limit(initial.NODES * column) for column in columns]).T
        if np.isnan(values).any():
            self.troubles["zero"] = (
                f"s F(s) has no limit up to s = {s[-1].real:.0e}; t = 0 gives NaN"
            )
        if (abs(values.imag) > errors.real + 1e-6 * abs(values)).any():
            self._not_real(math.inf)
        limits = values if self.complex_valued else values.real
        return limits.reshape(self.transform.shape), errors.real.reshape(self.transform.shape)


def _nodes(terms: Rule, t: np.ndarray, abscissa: float) -> np.ndarray:
    s = np.empty((len(t), len(terms.nodes)), dtype=complex)
    s.real, s.imag = terms.nodes.real / t[:, None] + abscissa, terms.nodes.imag / t[:, None]
    return s


def invert(
    F: Callable[[Any], Any],
    t: ArrayLike,
    *,
    max_evals: int = 101,
    abscissa: float = 0.0,
    complex_valued: bool = False,
    return_error: bool = False,
) -> Any:
    """Return the function g whose Laplace transform is F, at the times t.

    The result is g smoothed by a non-negative kernel, so it never overshoots. Where g is smooth the
    error is about SCV t² g''(t) / 2, and the SCV is about 0.35 / max_evals².

    Args:
        F: Takes complex s, as an array if it can, and returns a number, a vector or a matrix for
            each. A scalar call checks each array call.
        t: A time or any array of them. t = 0 gives the limit from the right, and t < 0 gives 0.
        max_evals: The most evaluations of F for each time. More than 10,001 are not used.
        abscissa: A real number with no singularity of F to its right: the rate at which g grows.
        complex_valued: Whether g is complex. That takes two evaluations where a real g takes one.
        return_error: Also return an estimate of the absolute error, from smoothing and rounding.
            It costs 75 % more evaluations and up to 13 besides, on top of `max_evals`.

    Returns:
        Values of shape t.shape + F(s).shape, or (values, errors).

    Warns:
        PrecisionWarning: F was not finite at some s, and the times that needed it are NaN; or F
            was complex on the real axis without `complex_valued`.

    >>> round(invert(lambda s: 1 / (s + 1), 1.0), 4)
    0.3679
    """
    if not callable(F):
        raise TypeError(f"F must be callable, not {F!r}")
    given = real_array(t, "t")
    times = given.astype(np.float64, copy=False).ravel()
    if (times == math.inf).any():
        raise ValueError("t must be finite: a limit at infinity cannot be had from samples of F")
    abscissa, complex_valued = finite_number(abscissa, "abscissa"), bool(complex_valued)
    n = order_for(whole_number(max_evals, "max_evals", 2 + complex_valued), complex_valued)
    terms, positive = rule(n, complex_valued), np.flatnonzero(times > 0)

    with np.errstate(all="ignore"):
        # F is probed at the latest time's nodes, the least likely to make it overflow.
        probes = times[positive].max(keepdims=True) if len(positive) else np.ones(1)
        transform = Transform(F, _nodes(terms, probes, abscissa).ravel())
        inversion = _Inversion(transform, abscissa, complex_valued)
        values = np.zeros((len(times), *transform.shape), complex if complex_valued else float)
        errors = np.zeros(values.shape if return_error else (len(times),))
        step = max(1, _CHUNK // (len(terms.nodes) * max(1, math.prod(transform.shape))))
        for first in range(0, len(positive), step):
            rows = positive[first : first + step]
            damped, rounding = inversion.average(terms, times[rows], return_error)
            values[rows] = inversion.grown(damped, times[rows])
            if return_error:
                error = inversion.smoothing(n, times[rows], damped) + rounding
                errors[rows] = inversion.grown(error, times[rows])
        if (times == 0).any():
            values[times == 0], error_at_zero = inversion.at_zero()
            if return_error:
                errors[times == 0] = error_at_zero
    values[np.isnan(times)] = errors[np.isnan(times)] = math.nan
    for message in inversion.troubles.values():
        warnings.warn(message, PrecisionWarning, stacklevel=2)

    def shaped(array: np.ndarray) -> Any:
        array = array.reshape(given.shape + transform.shape)
        return array if array.ndim else array.item()

    return (shaped(values), shaped(errors)) if return_error else shaped(values)
