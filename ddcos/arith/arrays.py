"""Arrays of double-double and quad-double numbers. Each limb is a NumPy array of its own."""

import math
from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from . import convert
from .operations import OPERATIONS, on_arrays
from .scalars import SCALARS, Wide, apply, is_single, limbs_of

_BLOCK = 1 << 15  # Products that `matmul` holds at a time, if the result is not larger.


class Array(Wide):
    """An n-dimensional array. Make one with `array`, `zeros` or `from_limbs`."""

    __slots__ = ("_planes",)

    def __init__(self, planes: np.ndarray) -> None:
        self._planes = planes  # Normalised limbs, along the first axis.

    def _like(self, name: str, other: Self) -> Any:
        return wrap(on_arrays(name, self._planes, other._planes))

    @property
    def limbs(self) -> np.ndarray:
        """A float64 view of shape (..., limbs). Whoever writes to it keeps the limbs normalised."""
        return np.moveaxis(self._planes, 0, -1)

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self._planes.shape[1:]

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return self._planes.ndim - 1

    @property
    def size(self) -> int:
        """The number of elements."""
        return math.prod(self.shape)

    @property
    def T(self) -> Self:
        """A view with the axes reversed."""
        return type(self)(self.limbs.T)

    def reshape(self, *shape: Any) -> Self:
        """Return the elements in a new shape, as a view where NumPy can."""
        new = self._planes[0, ...].reshape(*shape).shape
        return type(self)(self._planes.reshape(self._width, *new))

    def copy(self) -> Self:
        """Return an array with memory of its own."""
        return type(self)(self._planes.copy())

    def to_float(self) -> np.ndarray:
        """Return the nearest float64 of each element."""
        return np.array(on_arrays("nearest_float", self._planes, self._planes)[0])

    def to_mpmath(self) -> np.ndarray:
        """Return the elements exactly, as a NumPy array of mpmath floats."""
        values = np.empty(self.size, dtype=object)
        values[:] = [x.to_mpmath() for x in self.reshape(-1)]
        return values.reshape(self.shape)

    def sum(self, axis: int | tuple[int, ...] | None = None, *, keepdims: bool = False) -> Any:
        """Return the sum over the given axes, or over all, added pairwise."""
        axes = normalize_axis_tuple(range(self.ndim) if axis is None else axis, self.ndim)
        kept = [length for i, length in enumerate(self.shape) if i not in axes]
        count = math.prod(self.shape[i] for i in axes)
        planes = np.moveaxis(self._planes, [i + 1 for i in axes], range(1, len(axes) + 1))
        total = _sum_first(planes.reshape(self._width, count, *kept))
        if keepdims:
            total = np.expand_dims(total, [i + 1 for i in axes])
        return wrap(total)

    def dot(self, other: Any) -> Any:
        """Return `dot(self, other)`."""
        return dot(self, other)

    def __matmul__(self, other: Any) -> Any:
        return matmul(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return matmul(other, self)

    def __len__(self) -> int:
        return len(self._planes[0])

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        return wrap(np.moveaxis(self.limbs[_before_limbs(index)], -1, 0))

    def __setitem__(self, index: Any, values: Any) -> None:
        self.limbs[_before_limbs(index)] = np.moveaxis(planes_of(values, self._width), 0, -1)

    def _in_place(self, name: str, other: Any) -> Any:
        result = apply(name, self, other)
        if result._width > self._width:  # It does not fit, so the name is bound to a new array.
            return result
        self[...] = result
        return self

    def __iadd__(self, other: Any) -> Self:
        return self._in_place("add", other)

    def __isub__(self, other: Any) -> Self:
        return self._in_place("subtract", other)

    def __imul__(self, other: Any) -> Self:
        return self._in_place("multiply", other)

    def __itruediv__(self, other: Any) -> Self:
        return self._in_place("divide", other)

    def __ipow__(self, other: Any) -> Self:
        return self._in_place("power", other)

    def __pos__(self) -> Self:
        return self.copy()

    __copy__ = copy

    def __bool__(self) -> bool:
        return bool(self._planes[0])

    def __float__(self) -> float:
        return float(self.to_float())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._planes,)

    def _text(self, quote: str, prefix: str) -> str:
        flat = self.reshape(-1)
        places = np.arange(self.size).reshape(self.shape)
        show: Any = {"int": lambda i: f"{quote}{flat[i]}{quote}"}
        return np.array2string(places, separator=", ", prefix=prefix, formatter=show)

    def __str__(self) -> str:
        return self._text("", "")

    def __repr__(self) -> str:
        prefix = f"{type(self).__module__.removeprefix('ddcos.')}.array("
        return prefix + self._text("'", prefix) + ")"


class DDArray(Array):
    """An array of double-double numbers."""

    __slots__ = ()
    __module__ = "ddcos.dd"
    _width = 2


class QDArray(Array):
    """An array of quad-double numbers."""

    __slots__ = ()
    __module__ = "ddcos.qd"
    _width = 4


ARRAYS: dict[int, type[Array]] = {2: DDArray, 4: QDArray}


def _before_limbs(index: Any) -> tuple[Any, ...]:
    return *(index if isinstance(index, tuple) else (index,)), slice(None)


def wrap(planes: np.ndarray) -> Any:
    """Return normalised planes as an array, or as a scalar if they have no other axis."""
    if planes.ndim == 1:
        return SCALARS[len(planes)]._wrap(tuple(planes.tolist()))
    return ARRAYS[len(planes)](planes)


def widest(values: Any, width: int = 2) -> int:
    """Return the most limbs that anything in nested lists has, and at least `width`."""
    if isinstance(values, list | tuple):
        return max((widest(value, width) for value in values), default=width)
    return max(width, values._width) if isinstance(values, Wide) else width


def planes_of(values: Any, width: int) -> np.ndarray:
    """Return anything numeric with a first axis of `width` limbs. It may share memory."""
    if isinstance(values, Array):
        planes = values._planes
        if len(planes) < width:
            return np.concatenate([planes, np.zeros_like(planes)])
        if len(planes) > width:
            return on_arrays("normalise", *[np.stack([planes[0], planes[1:].sum(axis=0)])] * 2)
        return planes
    if is_single(values):
        return np.array(limbs_of(values, width))
    if isinstance(values, list | tuple | range) and len(values):
        # Item by item: NumPy would round a big integer that stands beside a float.
        if all(type(value) is float for value in values):
            return convert.planes_of(np.array(values), width)
        items = [planes_of(value, width) for value in values]
        if len({item.shape for item in items}) > 1:
            raise ValueError("the nested lists are ragged: their lengths differ")
        return np.stack(items, axis=1)
    return convert.planes_of(np.asarray(values), width)


def apply_to_arrays(name: str, x: Any, y: Any, width: int) -> Any:
    """Do the work of `scalars.apply` where an operand is an array or a list."""
    if isinstance(x, (list, tuple)) or isinstance(y, (list, tuple)):
        width = widest((x, y), width)
    first = planes_of(x, width)
    result = on_arrays(name, first, first if y is x else planes_of(y, width))
    return wrap(result) if OPERATIONS[name].gives_limbs else result[0]


def _sum_first(planes: np.ndarray) -> np.ndarray:
    """Sum over the axis after the limbs."""
    if planes.shape[1] == 0:
        return np.zeros((len(planes), *planes.shape[2:]))
    while planes.shape[1] > 1:
        half = planes.shape[1] // 2
        total = on_arrays("add", planes[:, :half], planes[:, half : 2 * half])
        odd = planes[:, 2 * half :]
        planes = np.concatenate([total, odd], axis=1) if odd.shape[1] else total
    return planes[:, 0].copy()


def matmul(x: Any, y: Any, width: int = 2) -> Any:
    """Return the matrix product, with NumPy's rules for vectors and stacks of matrices."""
    width = widest((x, y), width)
    a, b = planes_of(x, width), planes_of(y, width)
    if a.ndim == 1 or b.ndim == 1 or a.shape[-1] != b.shape[-min(2, b.ndim - 1)]:
        raise ValueError(f"shapes {a.shape[1:]} and {b.shape[1:]} do not fit a matrix product")
    vectors = (-2,) * (a.ndim == 2) + (-1,) * (b.ndim == 2)
    a = a[:, None] if a.ndim == 2 else a
    b = b[..., None] if b.ndim == 2 else b
    rank = max(a.ndim, b.ndim)
    a, b = (np.expand_dims(z, tuple(range(1, 1 + rank - z.ndim))) for z in (a, b))
    a, b = np.moveaxis(a, -1, 1)[..., None], np.moveaxis(b, -2, 1)[..., None, :]
    total = np.zeros((width, *np.broadcast_shapes(a.shape[2:], b.shape[2:])))
    step = max(1, _BLOCK // max(1, total[0].size))
    for k in range(0, a.shape[1], step):
        products = on_arrays("multiply", a[:, k : k + step], b[:, k : k + step])
        total = on_arrays("add", total, _sum_first(products))
    return wrap(total.squeeze(vectors))


def dot(x: Any, y: Any, width: int = 2) -> Any:
    """Return NumPy's `dot` of scalars, vectors and matrices."""
    width = widest((x, y), width)
    x, y = wrap(planes_of(x, width)), wrap(planes_of(y, width))
    if is_single(x) or is_single(y):
        return x * y
    if y.ndim > 2:
        raise ValueError("dot takes a second operand of at most two axes; use @ for stacks")
    return matmul(x, y)
