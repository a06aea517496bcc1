"""The point (cos x, sin x) of the unit circle, to an absolute error of a few u^K in K limbs.

The angle is reduced in turns, exactly enough for any finite double. A table gives the nearest of
1024 points, and a short Taylor series the rest of the way.
"""

import functools
import math
from fractions import Fraction

import numpy as np

from .eft import two_prod
from .fast import Fast, Limbs, collect, split
from .primitives import exponent, lookup, maximum, power_of_two, rint, to_bits

_POINTS = 1024
_ROUNDER = 1.5 * 2.0**52  # Adding it leaves the nearest integer in the low bits.


@functools.cache
def _turn(bits: int = 1400) -> Fraction:
    """Return 2π. 1400 bits reach five limbs below the unit of the largest double."""
    from mpmath import libmp

    return Fraction(int(libmp.pi_fixed(bits + 1)), 1 << bits)


@functools.cache
def _turns_per_unit(size: int) -> np.ndarray:
    """Row e holds 2^e / 2π modulo 1."""
    unit = Fraction(round(2**1400 / _turn()), 2**1400)
    return np.array([split(unit * 2**e - round(unit * 2**e), size) for e in range(973)])


@functools.cache
def _points(size: int) -> np.ndarray:
    """Row i holds the limbs of the cosine, then of the sine, of i / _POINTS turns."""
    from mpmath import libmp

    rows = []
    for i in range(_POINTS):
        pair = libmp.mpf_cos_sin_pi(libmp.from_float(2 * i / _POINTS), 300)
        cos, sin = (Fraction(int(libmp.to_fixed(x, 300)), 2**300) for x in pair)
        rows.append(split(cos, size) + split(sin, size))
    return np.array(rows)


def turns(x: float, size: int) -> Fast:
    """Return x / 2π less a whole number, below 2 in magnitude (Payne and Hanek's reduction)."""
    e = maximum(exponent(x) - 52, 0)
    units = x * power_of_two(-e)  # An integer if e > 0, so whole turns of 2^e do not matter.
    *leading, last = lookup(_turns_per_unit, (size + 1,), e)
    whole, error = two_prod(units, leading[0])
    levels = [[whole - rint(whole), error]]
    for limb in leading[1:]:
        product, error = two_prod(units, limb)
        levels[-1].append(product)
        levels.append([error])
    return collect(levels, [(units, last)])


def _series(square: Fast, first: int) -> Fast:
    """Sum the terms of degree first, first + 2, ... of exp(2πi r) / (ir)^first, given r².

    Horner's rule, with each step held to the limbs that its term can reach.
    """
    size = len(square.limbs)
    total = None
    for degree in reversed(range(first, 16 * size, 2)):
        reach = (math.pi / _POINTS) ** degree / math.factorial(degree)
        limbs = min(size, math.ceil(size + (math.log2(reach) + 2) / 53))
        if limbs > 0:
            exact = (-1) ** (degree // 2) * _turn() ** degree / math.factorial(degree)
            term = Fast(split(exact, limbs) if degree else (1.0,))
            total = term if total is None else term + total.times(square, limbs)
    assert total is not None
    return total


def cos_sin(x: float, size: int) -> tuple[Limbs, Limbs]:
    """Return the cosine and the sine of a finite x in `size` limbs."""
    head, *tail = turns(x, size).limbs
    nearest = head * _POINTS + _ROUNDER
    rest = collect([[head - (nearest - _ROUNDER) * (1 / _POINTS)], *([limb] for limb in tail)])
    point = lookup(_points, (size,), to_bits(nearest) & (_POINTS - 1))
    cos, sin = Fast(point[:size]), Fast(point[size:])
    square = rest * rest
    cos_rest, sin_rest = _series(square, 0), _series(square, 1) * rest
    return (cos * cos_rest - sin * sin_rest).limbs, (sin * cos_rest + cos * sin_rest).limbs
