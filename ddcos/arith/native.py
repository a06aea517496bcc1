"""DD and QD inside a user's Numba code.

Every operation is an overload with fastmath=False of its own, inlined by LLVM. It stays exact in a
caller with fastmath=True, and leaves that caller's loop free to vectorise.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_constant
from numba.core.typeconv import Conversion
from numba.extending import (
    NativeValue,
    box,
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    overload,
    overload_attribute,
    overload_method,
    register_model,
    typeof_impl,
    unbox,
)

from .eft import fast_two_sum
from .fast import Limbs
from .jit import INLINE
from .operations import OPERATIONS, evaluate
from .scalars import SCALARS, Scalar
from .trace import straight_line

OPTIONS = {"jit_options": INLINE, "strict": False}  # Strict would compare annotations too.
_overload = functools.partial(overload, **OPTIONS)


class WideType(types.IterableType):
    """The Numba type of DD or QD. It is laid out as the tuple of its limbs."""

    def __init__(self, width: int) -> None:
        self.width, self.limbs = width, types.UniTuple(types.float64, width)
        super().__init__(name=SCALARS[width].__name__)

    @property
    def iterator_type(self) -> types.Type:
        """The type of an iterator over the limbs, which `hi, lo = x` needs."""
        return self.limbs.iterator_type

    def unify(self, typing_context: Any, other: types.Type) -> types.Type | None:
        """Let one variable hold first a float, as in `total = 0.0`, and then a wider number."""
        return WideType(max(self.width, _width(other))) if _is_real(other) else None

    def can_convert_from(self, typing_context: Any, other: types.Type) -> Any:
        """Allow the conversions that lose nothing."""
        return Conversion.safe if _is_real(other) and _width(other) <= self.width else None


def _is_real(kind: Any) -> bool:
    return isinstance(kind, WideType | types.Float | types.Integer)


def _width(kind: types.Type) -> int:
    return kind.width if isinstance(kind, WideType) else 0


@register_model(WideType)
class _WideModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: WideType) -> None:
        super().__init__(manager, kind, ir.ArrayType(ir.DoubleType(), kind.width))


@typeof_impl.register(Scalar)
def _typeof(value: Scalar, context: Any) -> WideType:
    return WideType(value._width)


@lower_constant(WideType)
def _constant(context: Any, builder: Any, kind: WideType, value: Scalar) -> Any:
    return context.get_constant_generic(builder, kind.limbs, value.limbs)


@unbox(WideType)
def _unbox(kind: WideType, number: Any, c: Any) -> NativeValue:
    limbs = c.pyapi.object_getattr_string(number, "_limbs")
    native = c.unbox(kind.limbs, limbs)
    c.pyapi.decref(limbs)
    return native


def _from_limbs(limbs: Limbs) -> Scalar:
    return SCALARS[len(limbs)]._wrap(limbs)


@box(WideType)
def _box(kind: WideType, value: Any, c: Any) -> Any:
    maker = c.pyapi.unserialize(c.pyapi.serialize_object(_from_limbs))
    limbs = c.box(kind.limbs, value)
    number = c.pyapi.call_function_objargs(maker, (limbs,))
    c.pyapi.decref(limbs)
    c.pyapi.decref(maker)
    return number


@lower_builtin("getiter", WideType)
def _iterate(context: Any, builder: Any, signature: Any, nodes: Any) -> Any:
    as_tuple = signature.return_type(signature.args[0].limbs)
    return context.get_function("getiter", as_tuple)(builder, nodes)


@lower_cast(WideType, WideType)
@lower_cast(types.Float, WideType)
@lower_cast(types.Integer, WideType)
def _widen(context: Any, builder: Any, source: types.Type, target: WideType, node: Any) -> Any:
    """Convert exactly. An integer is split where a float can hold each half."""
    source = types.unliteral(source)
    if isinstance(source, WideType):
        limbs = cgutils.unpack_tuple(builder, node, source.width)
    elif isinstance(source, types.Integer) and source.bitwidth > 32:
        low = builder.and_(node, node.type(0xFFFFFFFF))
        halves = [
            context.cast(builder, x, source, types.float64) for x in (builder.sub(node, low), low)
        ]
        join = context.typing_context.resolve_value_type(fast_two_sum)
        signature = join.get_call_type(context.typing_context, (types.float64,) * 2, {})
        packed = context.make_tuple(builder, signature.args[0], halves)
        limbs = cgutils.unpack_tuple(
            builder, context.get_function(join, signature)(builder, [packed])
        )
    else:
        limbs = [context.cast(builder, node, source, types.float64)]
    return cgutils.pack_array(
        builder, [*limbs, *[ir.DoubleType()(0.0)] * (target.width - len(limbs))]
    )


@intrinsic
def _limbs(typing_context: Any, x: types.Type, zero: types.Type) -> Any:
    """Return any real x as a tuple as long as `zero`."""
    target = WideType(len(zero))

    def lower(context: Any, builder: Any, signature: Any, nodes: Any) -> Any:
        return context.cast(builder, nodes[0], x, target)

    return target.limbs(x, zero), lower


@intrinsic
def wrap(typing_context: Any, limbs: types.Type) -> Any:
    """Return normalised limbs as a number."""
    return WideType(len(limbs))(limbs), lambda context, builder, signature, nodes: nodes[0]


@functools.cache
def _traced(name: str) -> Callable[[Limbs, Limbs], Any]:
    def operation(x: Limbs, y: Limbs) -> Any:
        return evaluate(name, x, y)

    operation.__qualname__ = name
    return straight_line(operation)


def implement(name: str, kinds: tuple[Any, ...], least: int = 0) -> Callable[..., Any] | None:
    """Return the body of an operation on these types, in their widest precision or `least`."""
    if not all(map(_is_real, kinds)) or len(kinds) != OPERATIONS[name].arity:
        return None
    if name == "ldexp" and not isinstance(kinds[1], types.Integer):
        return None
    width = max(least, *map(_width, kinds))
    if not width:
        return None
    zero, traced, multiply = (0.0,) * width, _traced(name), _traced("multiply")

    def unary(x: Any) -> Any:
        return wrap(traced(_limbs(x, zero), zero))

    def binary(x: Any, y: Any) -> Any:
        return wrap(traced(_limbs(x, zero), _limbs(y, zero)))

    def integer_power(x: Any, y: Any) -> Any:
        base = _limbs(x, zero)
        return wrap(multiply(base, base) if y == 2 else traced(base, _limbs(y, zero)))

    if name == "power" and isinstance(kinds[1], types.Integer):
        return integer_power
    return unary if len(kinds) == 1 else binary


def expose(target: Any, name: str, least: int = 0) -> None:
    """Make `target`, an operator or a function, run the named operation in compiled code."""
    if OPERATIONS[name].arity == 1:
        _overload(target)(lambda x: implement(name, (x,), least))
    else:
        _overload(target)(lambda x, y: implement(name, (x, y), least))


def _expose_comparison(test: Callable[[Any, Any], Any]) -> None:
    def choose(x: types.Type, y: types.Type) -> Any:
        if not (_is_real(x) and _is_real(y) and (_width(x) or _width(y))):
            return None
        zero, compare = (0.0,) * max(_width(x), _width(y)), _traced("compare")
        return lambda x, y: test(compare(_limbs(x, zero), _limbs(y, zero)), 0.0)

    _overload(test)(choose)


def _expose_constructor(width: int) -> None:
    zero, normalise = (0.0,) * width, _traced("normalise")

    def choose(*parts: types.Type) -> Any:
        if not all(map(_is_real, parts)):
            return None
        if len(parts) == 1 and _width(parts[0]) <= width:
            return lambda *parts: wrap(_limbs(parts[0], zero))
        if len(parts) == 1:
            return lambda *parts: wrap(normalise((parts[0][0], parts[0][1] + parts[0][2]), zero))
        if len(parts) == width and all(isinstance(part, types.Float) for part in parts):
            return lambda *parts: wrap(normalise(parts, zero))
        if 1 < len(parts) <= width:  # An integer may have more bits than a limb.
            cls: Any = SCALARS[width]
            return lambda *parts: cls(parts[0]) + cls(*parts[1:])
        return None

    _overload(SCALARS[width])(choose)


for _name, _targets in {
    "add": (operator.add, operator.iadd),
    "subtract": (operator.sub, operator.isub),
    "multiply": (operator.mul, operator.imul),
    "divide": (operator.truediv, operator.itruediv),
    "power": (operator.pow, operator.ipow, pow),
    "negative": (operator.neg,),
    "absolute": (abs,),
}.items():
    for _target in _targets:
        expose(_target, _name)
for _test in (operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne):
    _expose_comparison(_test)
for _size in SCALARS:
    _expose_constructor(_size)


@overload_attribute(WideType, "limbs", **OPTIONS)
def _limbs_attribute(x: WideType) -> Any:
    zero = (0.0,) * x.width
    return lambda x: _limbs(x, zero)


def _expose_limb(name: str, width: int, index: int) -> None:
    overload_attribute(WideType, name, **OPTIONS)(
        lambda x: (lambda x: x.limbs[index]) if x.width == width else None
    )


for _names in (("hi", "lo"), ("a", "b", "c", "d")):
    for _index, _name in enumerate(_names):
        _expose_limb(_name, len(_names), _index)


@_overload(operator.getitem)
def _limb(x: types.Type, index: types.Type) -> Any:
    return (lambda x, index: x.limbs[index]) if _width(x) else None


@_overload(operator.pos)
def _positive(x: types.Type) -> Any:
    return (lambda x: x) if _width(x) else None


@_overload(bool)
def _truth(x: types.Type) -> Any:
    return (lambda x: x.limbs[0] != 0) if _width(x) else None


@_overload(float)
@overload_method(WideType, "to_float", **OPTIONS)
def _to_float(x: types.Type) -> Any:
    nearest = _traced("nearest_float")
    return (lambda x: nearest(x.limbs, x.limbs)) if _width(x) else None
