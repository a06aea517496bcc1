"""The scalar types as Python sees them, and the operators that they share with the arrays."""

import functools
import importlib
import math
import operator
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, ClassVar, Self

import numpy as np

from . import convert
from .fast import Limbs
from .operations import OPERATIONS, on_numbers


@functools.cache
def _numpy_support() -> Any:
    """Return the module that deals with arrays. It builds on this one, so it comes late."""
    return importlib.import_module(".protocols", __package__)


def is_single(value: Any) -> bool:
    """Return whether `value` is one real number, or text that may be one."""
    if isinstance(value, Wide):
        return isinstance(value, Scalar)
    return isinstance(value, float | str | Real | Decimal | np.bool_) or hasattr(value, "_mpf_")


def _is_operand(value: Any) -> bool:
    if isinstance(value, (Wide, np.ndarray, list, tuple)):
        return True
    return is_single(value) and not isinstance(value, str)


def _binary(name: str, swap: bool = False) -> Callable[[Any, Any], Any]:
    def method(self: "Wide", other: Any) -> Any:
        if type(other) is type(self):
            return other._like(name, self) if swap else self._like(name, other)
        if not _is_operand(other):
            return NotImplemented
        return apply(name, other, self) if swap else apply(name, self, other)

    return method


def _comparison(test: Callable[[Any, float], Any]) -> Callable[[Any, Any], Any]:
    def method(self: "Wide", other: Any) -> Any:
        return test(apply("compare", self, other), 0.0) if _is_operand(other) else NotImplemented

    return method


class Wide:
    """What scalars and arrays share: the operators, and NumPy's protocols."""

    __slots__ = ()
    _width: ClassVar[int]  # The number of limbs.

    __add__, __radd__ = _binary("add"), _binary("add", swap=True)
    __sub__, __rsub__ = _binary("subtract"), _binary("subtract", swap=True)
    __mul__, __rmul__ = _binary("multiply"), _binary("multiply", swap=True)
    __truediv__, __rtruediv__ = _binary("divide"), _binary("divide", swap=True)
    __pow__, __rpow__ = _binary("power"), _binary("power", swap=True)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def _like(self, name: str, other: Any) -> Any:
        """Apply an operation to two operands of this very class: `apply`, but sooner."""
        raise NotImplementedError

    def __neg__(self) -> Any:
        return apply("negative", self)

    def __abs__(self) -> Any:
        return apply("absolute", self)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        raise TypeError(
            f"a {type(self).__name__} does not turn into a NumPy array by itself, because digits "
            "would be lost; use .to_float() or .limbs, or dd.array or qd.array for a list"
        )

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _numpy_support().array_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return _numpy_support().array_function(function, arguments, options)


class Scalar(Wide):
    """An immutable number: the exact sum of its limbs."""

    __slots__ = ("_limbs",)
    _limbs: Limbs

    @classmethod
    def _sum(cls, first: Any, *others: Any) -> Self:
        """Return the number nearest to the exact sum of real numbers or decimal strings."""
        parts = [limbs_of(part, 4) for part in others if part != 0]
        if not parts:
            return cls._wrap(limbs_of(first, cls._width))
        parts.append(limbs_of(first, 4))
        if special := [part[0] for part in parts if not math.isfinite(part[0])]:
            return cls._sum(sum(special))
        return cls._sum(sum(map(convert.to_fraction, parts)))

    @classmethod
    def _wrap(cls, limbs: Limbs) -> Self:
        self = object.__new__(cls)
        self._limbs = limbs
        return self

    def _like(self, name: str, other: Self) -> Self:
        return self._wrap(on_numbers(name, self._width)(self._limbs, other._limbs))

    @property
    def limbs(self) -> Limbs:
        """The floats whose sum is the number, largest first."""
        return self._limbs

    def to_float(self) -> float:
        """Return the nearest float."""
        limbs = self._limbs
        return limbs[0] if self._width == 2 or not limbs[1] else float(convert.to_decimal(limbs))

    def to_mpmath(self) -> Any:
        """Return the number exactly as an mpmath float, whatever mpmath's precision."""
        import mpmath

        return mpmath.mp.make_mpf(self._mpf_)

    def as_integer_ratio(self) -> tuple[int, int]:
        """Return the number exactly as a numerator and a denominator."""
        return self._fraction().as_integer_ratio()

    def _fraction(self) -> Fraction:
        return convert.to_fraction(self._limbs)

    @property
    def _mpf_(self) -> Any:  # How mpmath, and `convert`, read a number.
        return convert.to_mpf(self._limbs)

    def __float__(self) -> float:
        return self.to_float()

    def __int__(self) -> int:
        return int(self._fraction())

    def __floor__(self) -> int:
        return math.floor(self._fraction())

    def __ceil__(self) -> int:
        return math.ceil(self._fraction())

    def __bool__(self) -> bool:
        return self._limbs[0] != 0

    def __pos__(self) -> Self:
        return self

    def __hash__(self) -> int:
        return hash(self._fraction() if math.isfinite(self._limbs[0]) else self._limbs[0])

    def __iter__(self) -> Iterator[float]:
        return iter(self._limbs)

    def __getitem__(self, index: int) -> float:
        return self._limbs[index]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._limbs

    def __str__(self) -> str:
        return convert.to_text(self._limbs)

    def __repr__(self) -> str:
        return f"{type(self).__name__}('{self}')"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        ordinary = convert.is_ordinary(self._limbs)
        return format(convert.to_decimal(self._limbs) if ordinary else self._limbs[0], spec)


def _limb(index: int) -> Any:
    return property(lambda self: self.limbs[index], doc=f"Limb {index}.")


class DD(Scalar):
    """A double-double: about 32 digits. DD(hi, lo), DD("0.1") or DD(2**100 + 1)."""

    __slots__ = ()
    __module__ = "ddcos.dd"
    _width = 2
    hi, lo = _limb(0), _limb(1)

    def __new__(cls, hi: Any = 0.0, lo: Any = 0.0) -> Self:
        return cls._sum(hi, lo)


class QD(Scalar):
    """A quad-double: about 63 digits. QD(a, b, c, d), QD("0.1") or QD(2**200 + 1)."""

    __slots__ = ()
    __module__ = "ddcos.qd"
    _width = 4
    a, b, c, d = _limb(0), _limb(1), _limb(2), _limb(3)

    def __new__(cls, a: Any = 0.0, b: Any = 0.0, c: Any = 0.0, d: Any = 0.0) -> Self:
        return cls._sum(a, b, c, d)


SCALARS: dict[int, type[Scalar]] = {2: DD, 4: QD}


def limbs_of(value: Any, width: int) -> Limbs:
    """Return any single number in `width` limbs."""
    if isinstance(value, Scalar) and value._width <= width:
        return value._limbs + (0.0,) * (width - value._width)
    return convert.limbs_of(value, width)


def apply(name: str, x: Any, y: Any = None, width: int = 2) -> Any:
    """Apply an operation in the widest of its operands' precisions and `width`."""
    if OPERATIONS[name].arity == 1:
        y = x
    elif name == "power" and isinstance(y, Integral) and y == 2:
        name, y = "multiply", x
    for operand in (x, y):
        if isinstance(operand, Wide):
            width = max(width, operand._width)
    if not (is_single(x) and is_single(y)):
        return _numpy_support().apply_to_arrays(name, x, y, width)
    result = on_numbers(name, width)(limbs_of(x, width), limbs_of(y, width))
    return SCALARS[width]._wrap(result) if OPERATIONS[name].gives_limbs else result
