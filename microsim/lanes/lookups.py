"""Looking sixteen things up in a table: `look_up`, and `pick` for a short row."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model
from numpy.typing import NDArray

from microsim.lanes.instructions import gather, pick_from
from microsim.lanes.numbers import WHOLE, Lanes, convert, primitive
from microsim.lanes.vectors import INT, WORD, constant, spread


def lanes_for(dtype: Any) -> Lanes:
    """Narrow whole numbers are widened as they are read."""
    return Lanes(dtype) if isinstance(dtype, types.Float | types.Boolean) or dtype == types.uint32 else WHOLE


class Scattered(types.Type):
    """Sixteen records of a plain array. Each field is gathered as it is read."""

    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"Scattered({record._code})")


@register_model(Scattered)
class _Model(models.StructModel):
    def __init__(self, manager: Any, scattered: Scattered) -> None:
        super().__init__(manager, scattered, [("start", types.voidptr), ("offsets", WHOLE)])


@infer_getattr
class _Fields(AttributeTemplate):
    key = Scattered

    def generic_resolve(self, scattered: Scattered, name: str) -> Any:
        return lanes_for(scattered.record.typeof(name))


@lower_getattr_generic(Scattered)
def _get_field(context: Any, builder: Any, scattered: Scattered, value: Any, name: str) -> Any:
    (start, offsets), dtype = cgutils.unpack_tuple(builder, value, 2), scattered.record.typeof(name)
    start = builder.gep(start, [INT(scattered.record.offset(name))])
    return convert(
        builder, gather(builder, start, context.get_data_type(dtype), offsets), dtype, lanes_for(dtype).dtype
    )


def _look_up_signature(table: Any, *indices: Any) -> Any:
    if not isinstance(table, types.Array):
        return None
    in_lanes = any(isinstance(index, Lanes) for index in indices)
    kinds = (WHOLE if isinstance(index, Lanes) else types.int64 for index in indices)
    found = (
        (Scattered if isinstance(table.dtype, types.Record) else lanes_for)(table.dtype) if in_lanes else table.dtype
    )
    return found(table, *kinds) if len(indices) == table.ndim else None


def _look_up(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    table_type, result = signature.args[0], signature.return_type
    table, element = context.make_array(table_type)(context, builder, given[0]), context.get_data_type(table_type.dtype)
    strides = cgutils.unpack_tuple(builder, table.strides)
    if table_type.layout == "C":
        strides[-1] = WORD(context.get_abi_sizeof(element))
    start, offsets = table.data, constant(INT, 0)
    for index, stride in zip(given[1:], strides, strict=True):
        if index.type == WORD:
            start = cgutils.pointer_add(builder, start, builder.mul(index, stride))
        else:
            offsets = builder.add(offsets, builder.mul(index, spread(builder, builder.trunc(stride, INT))))
    if isinstance(result, Scattered):
        return cgutils.pack_struct(builder, [builder.bitcast(start, cgutils.voidptr_t), offsets])
    if not isinstance(result, Lanes):
        return context.unpack_value(builder, result, start)
    return convert(builder, gather(builder, start, element, offsets), table_type.dtype, result.dtype)


@primitive(_look_up_signature, _look_up)
def look_up(table: Any, *indices: Any) -> Any:
    """`table[indices]`, none of them negative. Every lane is looked up, so each must be within the table."""
    return table[indices]


def short_rows(table: NDArray[Any], axes: int) -> NDArray[Any]:
    """The last axes as one row of float32, in a record. Compiled code then knows its length, and `pick` is quicker."""
    rows = np.ascontiguousarray(table, np.float32).reshape(*table.shape[:-axes], -1)
    return rows.view([("row", np.float32, rows.shape[-1])])[..., 0]


def _pick_signature(row: Any, places: Any) -> Any:
    dtype = types.float32 if isinstance(row, types.Record) else types.int16
    if dtype == types.int16 and (row.layout, row.dtype) != ("C", dtype):
        return None
    return lanes_for(dtype)(row, WHOLE) if isinstance(places, Lanes) else dtype(row, types.int64)


def _pick(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    if isinstance(signature.args[0], types.Record):
        dtype, size = types.float32, WORD(signature.args[0].typeof("row").nitems)
        start = builder.bitcast(given[0], context.get_data_type(dtype).as_pointer())
    else:
        row = context.make_array(signature.args[0])(context, builder, given[0])
        dtype, size, start = types.int16, row.nitems, row.data
    if signature.args[1] != WHOLE:
        return builder.load(builder.gep(start, [given[1]]))
    return convert(builder, pick_from(builder, start, size, given[1]), dtype, signature.return_type.dtype)


@primitive(_pick_signature, _pick)
def pick(row: Any, places: Any) -> Any:
    """From one of `short_rows`, or an array of int16. It is quick for up to 16 of the first, or 64 of the second."""
    return (row["row"] if row.dtype.names else row)[places]
