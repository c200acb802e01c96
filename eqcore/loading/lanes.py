"""Arithmetic on 16 origins at once, for kernels.

A `lanes` value is a row of 16 floats that lives in vector registers. Writing the vector
instructions down, instead of hoping that a loop is vectorised, makes them certain on every
processor: LLVM splits them to the width that it has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 16

# Smaller numbers become 0: products of two then stay clear of the slow subnormal range.
NEGLIGIBLE = 1e-150

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("lanes")


class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_lanes = _LanesType()


def _all(number: float) -> Any:
    return ir.Constant(_VECTOR, [number] * LANES)


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [row])


def _zeros(_: Any) -> Any:
    return _lanes(), lambda *_: _all(0.0)


def _read(_: Any, array: Any, row: Any) -> Any:
    """`array[row]`, of a C-ordered array of shape (rows, 16)."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row(context, builder, signature, arguments), align=8, typ=_VECTOR)

    return _lanes(array, row), generate


def _write(_: Any, array: Any, row: Any, value: Any) -> Any:
    """`array[row] = value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _row(context, builder, signature, arguments), align=8)

    return types.void(array, row, value), generate


def _add(_: Any, left: Any, right: Any) -> Any:
    return _lanes(left, right), lambda _, builder, __, values: builder.fadd(*values)


def _add_product(_: Any, total: Any, left: Any, right: Any) -> Any:
    """total + left·right."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        fused = ("contract",)
        return builder.fadd(values[0], builder.fmul(values[1], values[2], flags=fused), flags=fused)

    return _lanes(total, left, right), generate


def _flushed(_: Any, value: Any) -> Any:
    """The value, with its negligible entries set to 0."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        small = builder.fcmp_ordered("<", values[0], _all(NEGLIGIBLE))
        return builder.select(small, _all(0.0), values[0])

    return _lanes(value), generate


zeros = intrinsic(_zeros)
read = intrinsic(_read)
write = intrinsic(_write)
add = intrinsic(_add)
add_product = intrinsic(_add_product)
flushed = intrinsic(_flushed)
