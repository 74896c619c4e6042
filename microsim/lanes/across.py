"""From sixteen lanes to one figure, or to one lane after another."""

import operator
from collections.abc import Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model

from microsim.lanes.instructions import one_by_one
from microsim.lanes.numbers import MASK, REAL, WHOLE, Lanes, primitive, typed
from microsim.lanes.vectors import INT, LANES, WORD, constant, vector

FLAGS = ir.IntType(LANES)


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


def _count_at(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, given[0]).data
    # The lanes left out add nothing, each to a place of its own: additions to one place would wait for each other.
    place_of = one_by_one(builder, builder.select(given[2], given[1], constant(INT, range(LANES))))
    amount_of = one_by_one(builder, builder.uitofp(given[2], vector(ir.DoubleType())))
    for lane in range(LANES):
        cell = builder.gep(data, [builder.zext(place_of(lane), WORD)])
        builder.store(builder.fadd(builder.load(cell), amount_of(lane)), cell)
    return context.get_dummy_value()


@primitive(lambda array, _places, _mask: types.none(array, WHOLE, MASK), _count_at)
def count_at(array: Any, places: Any, mask: Any) -> None:
    """Add one for each lane of the mask, to an array of at least sixteen. Several lanes may share a place."""
    array[places] += mask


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
