"""Choosing the quickest instructions that the processor has, where the compiler would not. All give the same values."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.registry import cpu_target

from microsim.lanes import avx2, avx512
from microsim.lanes.vectors import BIT, INT, LANES, SHORT, WORD, constant, either, spread, vector


def _has(feature: str) -> bool:
    """Of the processor that Numba compiles for."""
    return f"+{feature}" in cpu_target.target_context.codegen().magic_tuple()[2].split(",")


def has_avx512() -> bool:
    return _has("avx512bw")


def as_mask(builder: Any, flags: Any) -> Any:
    """From sixteen bits. Without AVX-512, the compiler would take them out one by one."""
    if has_avx512():
        return builder.bitcast(flags, vector(BIT))
    own = constant(SHORT, [1 << lane for lane in range(LANES)])
    return builder.icmp_unsigned("==", builder.and_(spread(builder, flags), own), own)


def one_by_one(builder: Any, values: Any) -> Callable[[int], Any]:
    """Gives each lane, read back from memory: that is quicker than taking it out of its register."""
    pointer = values.type.element.as_pointer()
    stored = builder.bitcast(cgutils.alloca_once_value(builder, values), pointer)
    # An empty instruction hides where the pointer leads, or the compiler would go back to the register.
    hidden = builder.asm(ir.FunctionType(pointer, [pointer]), "", "=r,0", [stored], side_effect=False)
    hidden.attributes.add("readnone")
    hidden.attributes.add("nounwind")
    return lambda lane: builder.load(builder.gep(hidden, [INT(lane)]))


def gather(builder: Any, start: Any, element: Any, offsets: Any) -> Any:
    """The elements that lie these numbers of bytes after a pointer."""
    start = builder.bitcast(start, cgutils.voidptr_t)
    if has_avx512():
        return avx512.gather(builder, start, element, offsets)
    offset_of, values = one_by_one(builder, offsets), vector(element)(None)
    for lane in range(LANES):
        place = builder.bitcast(builder.gep(start, [offset_of(lane)]), element.as_pointer())
        values = builder.insert_element(values, builder.load(place), INT(lane))
    return values


def pick_from(builder: Any, start: Any, size: Any, places: Any) -> Any:
    """From a row of this many float32 or int16."""
    element, vectors = start.type.pointee, avx512 if has_avx512() else avx2
    quick, least, most, width = (vectors.pick_shorts, 8, 64, 2) if element == SHORT else (vectors.pick_floats, 1, 16, 4)

    def gathered() -> Any:
        return gather(builder, start, element, builder.mul(places, constant(INT, width)))

    if not _has("avx2"):
        return gathered()
    fits = builder.and_(builder.icmp_signed(">=", size, WORD(least)), builder.icmp_signed("<=", size, WORD(most)))
    return either(builder, fits, lambda: quick(builder, start, size, places), gathered)
