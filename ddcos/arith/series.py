"""What the elementary functions share: constants, tables and polynomials, to any length."""

import functools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .fast import Fast, split

_BITS = 400


def exactly(function: str, *arguments: float, bits: int = _BITS) -> Fraction:
    """Return mpmath's value of a function or constant, such as "log" or "pi", as a fraction."""
    value = getattr(_context(bits), function)(*arguments)
    sign, mantissa, exponent, _ = value._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)


@functools.cache
def _context(bits: int) -> Any:
    import mpmath

    context = mpmath.MPContext()
    context.prec = bits
    return context


def polynomial(x: Fast, reach: float, coefficient: Callable[[int], Fraction]) -> Fast:
    """Return Σ coefficient(i) x^i for |x| up to `reach`, where the terms fall quickly.

    Horner's rule, with each step held to the limbs that its term can affect.
    """
    size, terms = len(x.limbs), []
    for i in range(64):
        share = abs(coefficient(i) / coefficient(0)) * reach**i
        limbs = min(size, math.ceil(size + (math.log2(share) + 2) / 53))
        if limbs <= 0:
            break
        terms.append((limbs, Fast(limb for limb in split(coefficient(i), limbs) if limb)))
    total = terms.pop()[1]
    for limbs, term in reversed(terms):
        total = term + total.times(x, limbs)
    return total
