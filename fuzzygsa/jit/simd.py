"""Eight numbers as one value inside a kernel, which LLVM maps to the processor's own vectors.

Numba vectorizes only long, simple loops. A swarm's rows are short, and its sums belong in
registers. `Reals` and `Words` have the usual operators, and a plain number stands for eight copies.
Where kernels are interpreted, a vector is an array, and each operation's `twin` in NumPy stands in.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from . import IS_INTERPRETED

WIDTH = 8

Vector = Any  # only Numba knows this type
Emit = Callable[..., ir.Value]  # takes the builder, then the operands
Twin = Callable[..., object]  # takes the operands as arrays


class _Vector(types.Type):
    def __init__(self, scalar: types.Type, element: ir.Type) -> None:
        self.scalar, self.llvm = scalar, ir.VectorType(element, WIDTH)
        super().__init__(f"Vector({scalar})")


REALS, WORDS = _Vector(types.float64, ir.DoubleType()), _Vector(types.uint64, ir.IntType(64))
_KINDS = {"reals": REALS, "words": WORDS}
_PLACES = ir.VectorType(ir.IntType(32), WIDTH)


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: object, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


def _spread(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    blank = ir.Constant(ir.VectorType(value.type, WIDTH), None)
    first = builder.insert_element(blank, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, blank, ir.Constant(_PLACES, None))


def _call(builder: ir.IRBuilder, name: str, *operands: ir.Value) -> ir.Value:
    shape = ir.FunctionType(REALS.llvm, [own.type for own in operands])
    function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.v{WIDTH}f64")
    return builder.call(function, operands)


def _operands(context: Any, builder: ir.IRBuilder, kind: _Vector, values: Any, given: Any) -> Any:
    """As vectors of this kind, where they are plain numbers."""
    return [
        value if own == kind else _spread(builder, context.cast(builder, value, own, kind.scalar))
        for value, own in zip(values, given, strict=True)
    ]


def _lanewise(kind: _Vector, emit: Emit, twin: Twin, result: _Vector | None = None) -> Any:
    """An operation on a tuple of operands, each of this kind or a plain number."""
    if IS_INTERPRETED:
        return lambda given: twin(*(np.full(WIDTH, a, str(kind.scalar)) for a in given))

    def typer(_: object, given: Any) -> object:
        def lower(context: Any, builder: ir.IRBuilder, _: object, packed: list[ir.Value]) -> object:
            values = cgutils.unpack_tuple(builder, packed[0])
            return emit(builder, *_operands(context, builder, kind, values, given))

        return (result or kind)(given), lower

    return intrinsic(typer)


def _operator(symbol: Callable[..., object], **names: str) -> None:
    """It becomes one instruction at once, where an overload would be compiled as a function."""
    known: dict[types.Type, str] = {_KINDS[key]: name for key, name in names.items()}

    def typer(a: types.Type, b: types.Type) -> types.Type | None:
        return a if a in known else b if b in known else None

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> object:
        kind = signature.return_type
        operands = _operands(context, builder, kind, values, signature.args)
        return getattr(builder, known[kind])(*operands)

    type_callable(symbol)(lambda context: typer)
    for pair in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(symbol, *pair)(lower)


_operator(operator.add, reals="fadd", words="add")
_operator(operator.sub, reals="fsub")
_operator(operator.mul, reals="fmul")
_operator(operator.truediv, reals="fdiv")
_operator(operator.xor, words="xor")
_operator(operator.or_, words="or_")
_operator(operator.lshift, words="shl")
_operator(operator.rshift, words="lshr")


def _if_below(builder: ir.IRBuilder, a: ir.Value, b: ir.Value, *choices: ir.Value) -> ir.Value:
    return builder.select(builder.fcmp_ordered("<", a, b), *choices)


# Each takes its operands as one tuple.
reals = _lanewise(REALS, lambda _, a: a, lambda a: a)
words = _lanewise(WORDS, lambda _, a: a, lambda a: a)
root = _lanewise(REALS, lambda builder, a: _call(builder, "sqrt", a), np.sqrt)
size = _lanewise(REALS, lambda builder, a: _call(builder, "fabs", a), np.abs)
product_plus = _lanewise(
    REALS, lambda builder, *abc: _call(builder, "fmuladd", *abc), lambda a, b, c: a * b + c
)
product_minus = _lanewise(
    REALS, lambda b, x, y, z: _call(b, "fmuladd", x, y, b.fneg(z)), lambda a, b, c: a * b - c
)
if_below = _lanewise(REALS, _if_below, lambda a, b, c, d: np.where(a < b, c, d))
bits_as_reals = _lanewise(
    WORDS, lambda builder, a: builder.bitcast(a, REALS.llvm), lambda a: a.view(float), REALS
)


def quarter(n: int) -> Any:
    """An operation that gives 1 + k·QUARTER_UNITS[n], where k is each word's n-th 16 bits.

    They only take the place of as many bits of 1.0, which is cheaper than a conversion.
    """

    def emit(builder: ir.IRBuilder, words: ir.Value) -> ir.Value:
        parts, count = ir.VectorType(ir.IntType(16), 4 * WIDTH), 4 * WIDTH
        picks = [k - k % 4 + n if k % 4 == min(n, 2) else count + k for k in range(count)]
        ones = builder.bitcast(ir.Constant(REALS.llvm, [1.0] * WIDTH), parts)
        places = ir.Constant(ir.VectorType(ir.IntType(32), count), picks)
        mixed = builder.shuffle_vector(builder.bitcast(words, parts), ones, places)
        return builder.bitcast(mixed, REALS.llvm)

    return _lanewise(WORDS, emit, lambda a: 1 + (a >> 16 * n & 0xFFFF) * QUARTER_UNITS[n], REALS)


QUARTER_UNITS = (2.0**-52, 2.0**-36, 2.0**-20, 2.0**-20)


def _address(
    context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]
) -> ir.Value:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, values[0]).data
    vector = ir.VectorType(context.get_data_type(array.dtype), WIDTH)
    return builder.bitcast(builder.gep(data, [values[1]]), vector.as_pointer())


def _load(_: object, array: types.Array, start: types.Type) -> object:
    """From a contiguous array, counted flat and unchecked."""
    kind = WORDS if array.dtype == types.uint64 else REALS

    def lower(
        context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]
    ) -> object:
        return builder.load(_address(context, builder, signature, values), align=8)

    return (kind(array, types.intp), lower) if array.layout == "C" else None


def _store(_: object, array: types.Array, start: types.Type, value: _Vector) -> object:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: list[ir.Value]) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    is_sound = array.layout == "C" and array.dtype == value.scalar
    return (types.none(array, types.intp, value), lower) if is_sound else None


def _load_twin(array: Any, start: int) -> Vector:
    return array.flat[start : start + WIDTH]


def _store_twin(array: Any, start: int, value: Vector) -> None:
    array.flat[start : start + WIDTH] = value


load = _load_twin if IS_INTERPRETED else cast(Any, intrinsic(_load))
store = _store_twin if IS_INTERPRETED else cast(Any, intrinsic(_store))
