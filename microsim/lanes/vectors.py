"""Small pieces of LLVM's language, from which the rest of `lanes` writes its instructions."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils

LANES = 16
WORD, INT, SHORT, BIT = (ir.IntType(bits) for bits in (64, 32, 16, 1))


def vector(element: Any) -> Any:
    return ir.VectorType(element, LANES)


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """One of LLVM's own functions."""
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def constant(element: Any, values: Any) -> Any:
    return ir.Constant(vector(element), [element(value) for value in np.broadcast_to(values, LANES).tolist()])


def spread(builder: Any, value: Any) -> Any:
    first = builder.insert_element(vector(value.type)(ir.Undefined), value, INT(0))
    return builder.shuffle_vector(first, first, constant(INT, 0))


def part(builder: Any, values: Any, start: int, count: int) -> Any:
    """Past their end, the values begin again."""
    return builder.shuffle_vector(values, values, ir.VectorType(INT, count)(list(range(start, start + count))))


def joined(builder: Any, first_half: Any, second_half: Any) -> Any:
    return builder.shuffle_vector(first_half, second_half, constant(INT, range(LANES)))


def suffix(vector_type: Any) -> str:
    """As it stands in the names of LLVM's functions."""
    element = str(vector_type.element)
    return f"v{vector_type.count}" + {"double": "f64", "float": "f32"}.get(element, element)


def masked_load(builder: Any, start: Any, within: Any) -> Any:
    """It stops at the end of a row, so that it touches no memory beyond."""
    nothing = ir.VectorType(start.type.pointee, within.type.count)(None)
    return call(builder, f"llvm.masked.load.{suffix(nothing.type)}.p0", nothing.type, start, INT(1), within, nothing)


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
