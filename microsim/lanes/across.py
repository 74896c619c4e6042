"""From sixteen lanes to one figure, or to one lane after another."""

import operator
from collections.abc import Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model

from microsim.lanes.numbers import INT, LANES, MASK, REAL, WHOLE, Lanes, primitive, typed

WORD, FLAGS = ir.IntType(64), ir.IntType(LANES)


def as_bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, FLAGS), WORD)


def _anyone(_context: Any, builder: Any, signature: Any, given: Any) -> Any:
    return cgutils.is_true(builder, as_bits(builder, given[0])) if signature.args[0] == MASK else given[0]


@primitive(lambda mask: types.boolean(MASK if isinstance(mask, Lanes) else types.boolean), _anyone)
def anyone(mask: Any) -> bool:
    return bool(mask)


@primitive(lambda _mask: types.int64(MASK), lambda _context, builder, _, given: builder.ctpop(as_bits(builder, *given)))
def count(mask: Any) -> int:
    return int(mask)


def _total(_context: Any, builder: Any, signature: Any, given: Any) -> Any:
    values, width = builder.select(given[1], given[0], given[0].type(None)), LANES
    add = builder.add if signature.args[0] == WHOLE else builder.fadd
    while width > 1:  # by halves, so that the order of the additions is the same everywhere
        width //= 2
        halves = (ir.Constant(ir.VectorType(INT, width), list(range(start, start + width))) for start in (0, width))
        values = add(*[builder.shuffle_vector(values, values, half) for half in halves])
    return builder.extract_element(values, INT(0))


@primitive(lambda values, _mask: types.int32(WHOLE, MASK) if values == WHOLE else types.float64(REAL, MASK), _total)
def total(values: Any, mask: Any) -> Any:
    """Over the lanes of the mask."""
    return values if mask else 0


def _add_at(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, given[0]).data
    # Read back from memory, which is quicker than taking each lane out of its register.
    places, amounts = (
        builder.bitcast(cgutils.alloca_once_value(builder, values), values.type.element.as_pointer())
        for values in given[1:]
    )
    for lane in range(LANES):
        place = builder.load_atomic(builder.gep(places, [INT(lane)]), "monotonic", 4)
        amount = builder.load_atomic(builder.gep(amounts, [INT(lane)]), "monotonic", 8)
        cell = builder.gep(data, [builder.zext(place, WORD)])
        builder.store(builder.fadd(builder.load(cell), amount), cell)
    return context.get_dummy_value()


@primitive(lambda array, _places, _amounts: types.none(array, WHOLE, REAL), _add_at)
def add_at(array: Any, places: Any, amounts: Any) -> None:
    """Several lanes may share a place."""
    array[places] += amounts


def _lane_signature(*given: Any) -> Any:
    if isinstance(given[0], Lanes) and isinstance(given[1], types.Integer):
        return given[0].dtype(given[0], types.int64)
    return None


typed(operator.getitem, _lane_signature)
lower_builtin(operator.getitem, Lanes, types.Integer)(
    lambda _context, builder, _, given: builder.extract_element(*given)
)


class _LanesLeft(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("LanesLeft", types.int64)


@register_model(_LanesLeft)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, iterator: _LanesLeft) -> None:
        super().__init__(manager, iterator, WORD.as_pointer())


@lower_builtin("iternext", _LanesLeft)
@iternext_impl(RefType.UNTRACKED)
def _next_lane(_context: Any, builder: Any, _signature: Any, given: Any, result: Any) -> None:
    left = builder.load(given[0])
    result.set_valid(cgutils.is_true(builder, left))
    result.yield_(builder.cttz(left, cgutils.false_bit))
    builder.store(builder.and_(left, builder.sub(left, WORD(1))), given[0])


@primitive(
    lambda _mask: _LanesLeft()(MASK),
    lambda _context, builder, _signature, given: cgutils.alloca_once_value(builder, as_bits(builder, *given)),
)
def lanes_in(mask: Any) -> Iterable[int]:
    """The numbers of the lanes that are true, for what is done one person at a time."""
    return range(bool(mask))
