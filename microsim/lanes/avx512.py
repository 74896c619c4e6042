"""Looking up with AVX-512. A row that fits in two registers takes one instruction, and a gather twenty times more."""

from typing import Any

from llvmlite import ir

from microsim.lanes.vectors import (
    BIT,
    INT,
    LANES,
    SHORT,
    WORD,
    call,
    constant,
    joined,
    masked_load,
    part,
    suffix,
    vector,
)


def gather(builder: Any, start: Any, element: Any, offsets: Any) -> Any:
    places, nothing = builder.gep(start, [offsets], source_etype=ir.IntType(8)), vector(element)(None)
    places.type = vector(element.as_pointer())  # which llvmlite does not work out
    name = f"llvm.masked.gather.{suffix(nothing.type)}.v16p0"
    return call(builder, name, nothing.type, places, INT(1), constant(BIT, 1), nothing)


def permute(builder: Any, row: Any, places: Any) -> Any:
    """`row[places]`, for a row of sixteen."""
    if row.type.element != ir.DoubleType():
        picked = call(builder, "llvm.x86.avx512.permvar.si.512", vector(INT), builder.bitcast(row, vector(INT)), places)
        return builder.bitcast(picked, row.type)
    first, second, places = part(builder, row, 0, 8), part(builder, row, 8, 8), builder.zext(places, vector(WORD))
    halves = [
        call(builder, "llvm.x86.avx512.vpermi2var.pd.512", first.type, first, part(builder, places, start, 8), second)
        for start in (0, 8)
    ]
    return joined(builder, *halves)


def pick_floats(builder: Any, start: Any, size: Any, places: Any) -> Any:
    """From up to 16."""
    return permute(builder, _load(builder, start, size, LANES), places)


def pick_shorts(builder: Any, start: Any, size: Any, places: Any) -> Any:
    """From up to 64."""
    row, places = _load(builder, start, size, 64), part(builder, builder.trunc(places, vector(SHORT)), 0, 32)
    first, second = (part(builder, row, at, 32) for at in (0, 32))
    picked = call(builder, "llvm.x86.avx512.vpermi2var.hi.512", first.type, first, places, second)
    return part(builder, picked, 0, LANES)


def _load(builder: Any, start: Any, size: Any, most: int) -> Any:
    within = builder.trunc(builder.lshr(WORD(-1), builder.sub(WORD(64), size)), ir.IntType(most))
    return masked_load(builder, start, builder.bitcast(within, ir.VectorType(BIT, most)))
