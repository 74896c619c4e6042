"""Looking sixteen things up in a table: `look_up`, and `pick` for a short row."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from microsim.lanes.across import WORD
from microsim.lanes.numbers import (
    BIT,
    INT,
    LANES,
    WHOLE,
    Lanes,
    call,
    constant,
    convert,
    primitive,
    spread,
    vector,
)

_NAMES = {"double": "f64", "float": "f32"}


def lanes_for(dtype: Any) -> Lanes:
    """Narrow whole numbers are widened as they are read."""
    return Lanes(dtype) if isinstance(dtype, types.Float | types.Boolean) or dtype == types.uint32 else WHOLE


def _name(element: Any) -> str:
    return f"v{LANES}{_NAMES.get(str(element), element)}"


def gather(builder: Any, start: Any, element: Any, offsets: Any) -> Any:
    """The elements that lie these numbers of bytes after a pointer."""
    start = builder.bitcast(start, cgutils.voidptr_t)
    places = builder.gep(start, [offsets], source_etype=ir.IntType(8))
    places.type = vector(element.as_pointer())  # which llvmlite does not work out
    nothing = vector(element)(None)
    return call(
        builder, f"llvm.masked.gather.{_name(element)}.v16p0", nothing.type, places, INT(1), constant(BIT, 1), nothing
    )


def can_permute(context: Any) -> bool:
    """AVX-512 looks up a table that fits in two registers with one instruction. A gather takes twenty times as long."""
    return "+avx512bw" in context.codegen().magic_tuple()[2].split(",")


def _part(builder: Any, values: Any, start: int, count: int) -> Any:
    """Past their end, the values begin again."""
    return builder.shuffle_vector(values, values, ir.VectorType(INT, count)(list(range(start, start + count))))


def permute(builder: Any, row: Any, places: Any) -> Any:
    """`row[places]`, for a row of sixteen."""
    if row.type.element != ir.DoubleType():
        picked = call(builder, "llvm.x86.avx512.permvar.si.512", vector(INT), builder.bitcast(row, vector(INT)), places)
        return builder.bitcast(picked, row.type)
    first, second, places = _part(builder, row, 0, 8), _part(builder, row, 8, 8), builder.zext(places, vector(WORD))
    halves = [
        call(builder, "llvm.x86.avx512.vpermi2var.pd.512", first.type, first, _part(builder, places, start, 8), second)
        for start in (0, 8)
    ]
    return builder.shuffle_vector(*halves, constant(INT, range(LANES)))


def either(builder: Any, condition: Any, usually: Callable[[], Any], otherwise: Callable[[], Any]) -> Any:
    ends = []
    with builder.if_else(condition, likely=True) as branches:
        for branch, generate in zip(branches, (usually, otherwise), strict=True):
            with branch:
                ends.append((generate(), builder.block))
    result = builder.phi(ends[0][0].type)
    for end in ends:
        result.add_incoming(*end)
    return result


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


def _pick_signature(row: Any, places: Any) -> Any:
    if row.layout != "C" or row.dtype not in (types.int16, types.float32, types.float64):
        return None
    return lanes_for(row.dtype)(row, WHOLE) if isinstance(places, Lanes) else row.dtype(row, types.int64)


def _pick(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    row, places = context.make_array(signature.args[0])(context, builder, given[0]), given[1]
    if signature.args[1] != WHOLE:
        return builder.load(builder.gep(row.data, [places]))
    dtype, element = signature.args[0].dtype, row.data.type.pointee

    def gathered() -> Any:
        values = gather(builder, row.data, element, builder.mul(places, constant(INT, dtype.bitwidth // 8)))
        return convert(builder, values, dtype, signature.return_type.dtype)

    def permuted() -> Any:
        # The load stops at the end of the row, so that it touches no memory beyond.
        within = builder.trunc(builder.lshr(WORD(-1), builder.sub(WORD(64), row.nitems)), ir.IntType(most))
        nothing, within = ir.VectorType(element, most)(None), builder.bitcast(within, ir.VectorType(BIT, most))
        name = f"llvm.masked.load.v{most}{_NAMES.get(str(element), element)}.p0"
        values = call(builder, name, nothing.type, row.data, INT(1), within, nothing)
        return (_permute_64 if dtype == types.int16 else permute)(builder, values, places)

    most = 64 if dtype == types.int16 else LANES
    if not can_permute(context):
        return gathered()
    return either(builder, builder.icmp_signed("<=", row.nitems, WORD(most)), permuted, gathered)


def _permute_64(builder: Any, row: Any, places: Any) -> Any:
    """For a row of 64 numbers of 16 bits."""
    first, second = (_part(builder, row, start, 32) for start in (0, 32))
    places = _part(builder, builder.trunc(places, vector(row.type.element)), 0, 32)
    picked = call(builder, "llvm.x86.avx512.vpermi2var.hi.512", first.type, first, places, second)
    return builder.sext(_part(builder, picked, 0, LANES), vector(INT))


@primitive(_pick_signature, _pick)
def pick(row: Any, places: Any) -> Any:
    """`row.flat[places]`, which is quick if the row is short. That is up to 16 floats, or 64 int16."""
    return row.flat[places]
