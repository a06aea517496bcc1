"""Call a user's Laplace transform on many points, whether it was written for arrays or not."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np


def _numbers(result: Any) -> np.ndarray:
    if hasattr(result, "rows") and hasattr(result, "tolist"):  # An mpmath matrix.
        result = result.tolist()
    array = np.asarray(result)
    if array.dtype.kind not in "fciubO" or result is None:
        raise TypeError(f"F must return numbers, not {result!r}")
    if array.dtype.kind in "fc" and np.finfo(array.dtype).bits < 64:
        raise TypeError(f"F returned {array.dtype}; the inversion needs float64 or better")
    return array.astype(np.complex128, copy=False)


class Transform:
    """F, with its calling convention found out on first use.

    An array result is believed only if it has the shape and the value that a scalar call implies.
    Scalar code that is handed an array may not raise, but broadcast or reduce it wrongly.
    """

    def __init__(self, function: Callable[[Any], Any], nodes: np.ndarray) -> None:
        """Probe F at the first of `nodes` at which it has a value."""
        self._function = function
        self._axis: int | None = None  # Where an array result has its axis of s: 0 or -1.
        self._constant = self._decided = False
        self._probe, self._probed = complex(nodes[0]), np.array(complex(math.nan))
        for node in nodes[:: 1 + len(nodes) // 64].tolist():
            try:
                self._probe, self._probed = node, _numbers(function(node))
                break
            except ArithmeticError:
                continue
            except Exception as error:
                self._probe_arrays_only(nodes[0], error)
                break
        self.shape = self._probed.shape

    def _probe_arrays_only(self, node: complex, scalar_error: Exception) -> None:
        try:
            one, two = (_numbers(self._function(np.full(count, node))) for count in (1, 2))
        except Exception:
            raise scalar_error from None
        for axis in (0, -1):
            if one.ndim and (one.shape[axis], two.shape[axis]) == (1, 2):
                self._axis, self._decided, self._probed = axis, True, one.squeeze(axis)
                return
        raise scalar_error

    def _one_by_one(self, s: np.ndarray) -> np.ndarray:
        values = np.full((len(s), *self.shape), complex(math.nan))
        for i, node in enumerate(s.tolist()):
            try:
                value = self._probed if node == self._probe else _numbers(self._function(node))
            except ArithmeticError:  # cmath raises where NumPy gives inf or NaN.
                continue
            if value.shape != self.shape:
                raise ValueError(
                    f"F returned shape {value.shape} at s = {node}, but {self.shape} before"
                )
            values[i] = value
        return values

    def _decide(self, s: np.ndarray) -> np.ndarray | None:
        """Try F on an array, and return its values if they can be believed."""
        self._decided = True
        padded = s if self._probe in s else np.append(s, self._probe)
        while len(padded) in (1, *self.shape):  # Such a length could pass for one of F's own axes.
            padded = np.append(padded, self._probe)
        try:
            result = _numbers(self._function(padded.copy()))
        except Exception:
            return None
        if result.shape == self.shape:
            some = self._one_by_one(s[[len(s) // 2, -1]])
            self._constant = bool((some == result).all() and (self._probed == result).all())
            return None
        for axis in (0, -1):
            values = np.moveaxis(result, axis, 0) if result.ndim else result
            if values.shape == (len(padded), *self.shape):
                there = values[np.argmax(padded == self._probe)]
                finite = np.isfinite(self._probed)
                slack = 1e-6 * abs(self._probed[finite]).max(initial=0)
                if (abs(there - self._probed)[finite] <= slack).all():
                    self._axis = axis
                    return values[: len(s)]
        return None

    def __call__(self, s: np.ndarray) -> np.ndarray:
        """Return F at a vector of s, with the shape (len(s), *self.shape)."""
        if not self._decided and (values := self._decide(s)) is not None:
            return values
        if self._constant:
            return np.broadcast_to(self._probed, (len(s), *self.shape))
        if self._axis is not None:
            try:
                return np.moveaxis(_numbers(self._function(s.copy())), self._axis, 0)
            except ArithmeticError:
                pass
        return self._one_by_one(s)
