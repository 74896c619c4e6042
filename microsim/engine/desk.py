"""The working space of one thread. Nothing in it outlasts the block that the thread is working on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from microsim import lanes
from microsim.engine.layout import Layout
from microsim.engine.people import CAREER, PERSON, TABLES
from microsim.lanes import LANES, Table, addresses_of
from microsim.law.insurance import STATEMENT
from microsim.timeline import AGES

# Everyone in the block, by age and slot, with what their spouse needs to know.
SHOWN = Table(
    [("pension", np.float64), ("earnings", np.float64), ("cap", np.float32), ("dates", np.int32), ("terms", np.int32)]
)
INCOMES = Table([("income", np.float32), ("needs", np.float32), ("spouse", np.int32)])
# Sixteen careers lived again, by age.
PAST = Table(
    [(name, np.float64) for name in ("pay", "pay_credited", "service", "credited", "contributions")]
    + [(name, np.int32) for name in ("job", "year", "occupation", "longest_occupation")]
)
# One cohort in the order of its arrival.
ARRIVALS = Table([(name, np.int32) for name in ("serial", "sex", "arrives", "education", "dies")])
# A year's survivor's pension, on its way to the accounts of the one who earned it.
LEGACY = np.dtype([("earner", np.int64), ("paid", np.float64), ("luck", np.float64)])
# The stretches of memory that are still to be fetched, and the one under way.
FETCHING = np.dtype(
    [(name, np.int64) for name in ("position", "end", "left")] + [("starts", np.int64, 16), ("ends", np.int64, 16)]
)

shown_at, incomes_at = lanes.tiles("shown", SHOWN), lanes.tiles("incomes", INCOMES)
past_at, arrivals_at = lanes.tiles("past", PAST), lanes.tiles("arrivals", ARRIVALS)


class Desk(NamedTuple):
    row_tiles: int  # in `shown` and `incomes`, for each age
    shown: NDArray[np.int64]  # the addresses of tables, as are the next four
    incomes: NDArray[np.int64]
    past: NDArray[np.int64]
    arrivals: NDArray[np.int64]
    twins: NDArray[np.int64]  # one tile of people
    statement: NDArray[Any]
    slots: NDArray[np.int32]  # a list of some of a cohort
    legacies: NDArray[Any]  # a list of some of a cohort, of LEGACY
    mourned: NDArray[np.int32]  # a list of some of the block
    is_paid: NDArray[np.bool_]  # by row of `shown`: whether anyone in the tile may be
    tally: NDArray[np.int64]  # small counts
    fetching: NDArray[Any]  # one record


def new_desk(layout: Layout) -> tuple[Desk, list[Any]]:
    """With the tables behind its addresses, which must be held for as long as it is used."""
    room = int(layout.room.max())
    shown, incomes = SHOWN.allocate(AGES * room), INCOMES.allocate(AGES * room)
    past, arrivals = PAST.allocate(AGES), ARRIVALS.allocate(room)
    twins = [table.allocate(1) if table in (PERSON, CAREER) else None for table in TABLES]
    desk = Desk(
        row_tiles=room,
        shown=addresses_of(shown),
        incomes=addresses_of(incomes),
        past=addresses_of(past),
        arrivals=addresses_of(arrivals),
        twins=addresses_of(*twins),
        statement=np.zeros(AGES, STATEMENT),
        slots=np.zeros(LANES * room, np.int32),
        legacies=np.zeros(LANES * room, LEGACY),
        mourned=np.zeros(AGES * LANES * room, np.int32),
        is_paid=np.zeros(AGES * room, np.bool_),
        tally=np.zeros(2 * AGES, np.int64),
        fetching=np.zeros(1, FETCHING),
    )
    return desk, [shown, incomes, past, arrivals, *twins]


def desk_bytes(layout: Layout) -> int:
    return int(AGES * layout.room.max() * (SHOWN.tile_bytes + INCOMES.tile_bytes))
