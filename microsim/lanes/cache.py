"""Bringing memory into the processor's cache before it is needed."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from microsim.lanes.numbers import primitive
from microsim.lanes.vectors import INT, call


def ask_for(builder: Any, pointer: Any) -> None:
    call(
        builder, "llvm.prefetch.p0", ir.VoidType(), builder.bitcast(pointer, cgutils.voidptr_t), INT(0), INT(2), INT(1)
    )


def _request(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
    ask_for(builder, builder.inttoptr(given[0], cgutils.voidptr_t))
    return context.get_dummy_value()


def _fetch(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
    builder.load_atomic(builder.inttoptr(given[0], cgutils.voidptr_t), "monotonic", 1)  # which is never left out
    return context.get_dummy_value()


@primitive(lambda _address: types.none(types.int64), _request)
def request(address: int) -> None:
    """Without waiting. Any address is harmless, but a busy processor may ignore it."""


@primitive(lambda _address: types.none(types.int64), _fetch)
def fetch(address: int) -> None:
    """It must be an address within some array."""
