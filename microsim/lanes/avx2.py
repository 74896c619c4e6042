"""Looking up with AVX2, which picks from eight numbers at a time."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from microsim.lanes.vectors import (
    INT,
    LANES,
    SHORT,
    WORD,
    call,
    constant,
    either,
    joined,
    masked_load,
    part,
    spread,
    vector,
)

_BYTES = ir.VectorType(ir.IntType(8), 2 * LANES)


def pick_floats(builder: Any, start: Any, size: Any, places: Any) -> Any:
    """From up to 16."""
    within = builder.icmp_signed("<", constant(INT, range(LANES)), spread(builder, builder.trunc(size, INT)))

    def from_eight(first: int) -> Any:
        row = masked_load(builder, builder.gep(start, [INT(first)]), part(builder, within, first, 8))
        halves = [call(builder, "llvm.x86.avx2.permps", row.type, row, part(builder, places, at, 8)) for at in (0, 8)]
        return joined(builder, *halves)

    low, is_high = from_eight(0), builder.icmp_signed(">=", places, constant(INT, 8))
    is_short = builder.icmp_signed("<=", size, WORD(8))
    return either(builder, is_short, lambda: low, lambda: builder.select(is_high, from_eight(8), low))


def pick_shorts(builder: Any, start: Any, size: Any, places: Any) -> Any:
    """From 8 to 64. The last eight may overlap the others, so that no load runs past the end."""
    found, last = cgutils.alloca_once_value(builder, vector(SHORT)(None)), builder.sub(size, WORD(8))
    wanted = builder.or_(_byte_places(builder, builder.trunc(places, vector(SHORT))), _BYTES([0, 1] * LANES))
    with cgutils.for_range_slice(builder, WORD(0), size, WORD(8)) as (first, _):
        first = builder.select(builder.icmp_signed("<", first, last), first, last)
        eight = builder.bitcast(builder.gep(start, [first]), ir.VectorType(SHORT, 8).as_pointer())
        skipped = _byte_places(builder, spread(builder, builder.trunc(first, SHORT)))
        picked = _pick_bytes(builder, builder.load(eight, align=2), builder.sub(wanted, skipped))
        builder.store(builder.or_(builder.load(found), picked), found)
    return builder.load(found)


def _byte_places(builder: Any, places: Any) -> Any:
    """Where each number starts, once for each of its two bytes."""
    return builder.bitcast(builder.mul(places, constant(SHORT, 0x0202)), _BYTES)


def _pick_bytes(builder: Any, eight: Any, places: Any) -> Any:
    """Zero for a place outside these sixteen bytes: the addition sets its top bit."""
    places = call(builder, "llvm.uadd.sat.v32i8", _BYTES, places, _BYTES([128 - 16] * _BYTES.count))
    twice = builder.bitcast(part(builder, eight, 0, LANES), _BYTES)
    return builder.bitcast(call(builder, "llvm.x86.avx2.pshuf.b", _BYTES, twice, places), vector(SHORT))
