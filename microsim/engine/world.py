"""All that a kernel reads, as one argument, and the people of one cohort in one block."""

from typing import NamedTuple

from microsim.compiled import Record, inline
from microsim.engine.chances import Chances, Labour
from microsim.engine.desk import Desk
from microsim.engine.layout import Layout
from microsim.engine.people import cohort_and_slot, people_at
from microsim.engine.population import Directory
from microsim.engine.valuation import Valuation
from microsim.lanes import LANES, anyone, assume, member, tile
from microsim.law.book import Law
from microsim.law.chapters import Chapters
from microsim.timeline import FIRST_AGE, FIRST_COHORT, FIRST_YEAR, LAST_YEAR


class World(NamedTuple):
    seed: int
    law: Law
    chapters: Chapters
    chances: Chances
    labour: Labour
    values: Valuation
    layout: Layout
    directory: Directory
    desk: Desk


class Peers(NamedTuple):
    first: Record  # the first tile, from which `lanes.tile` and `lanes.member` count
    start: int  # those present lie in the tiles from this one
    end: int  # up to this
    cohort: int  # the year of birth
    block: int


@inline
def peers_of(world: World, block: int, cohort: int) -> Peers:
    index = cohort - FIRST_COHORT
    assume(index >= 0)
    first = people_at(world.directory.addresses[index], block * world.layout.room[index])
    tiles = world.directory.tiles[block, index]
    return Peers(first, tiles.start, tiles.end, cohort, block)


@inline
def find_present(peers: Peers, year: int, world: World) -> None:
    """Move on the cohort's `start` and `end` to this year's."""
    tiles = world.directory.tiles[peers.block, peers.cohort - FIRST_COHORT]
    while tiles.end < tiles.in_use and member(peers.first, LANES * tiles.end).arrives <= year:
        tiles.end += 1
    while tiles.start < tiles.end and not anyone(tile(peers.first, tiles.start).dies >= 12 * year):
        tiles.start += 1


@inline
def age_in(year: int, cohort: int) -> int:
    """On 1 January, of a cohort that is present."""
    assume((year >= FIRST_YEAR) & (year <= LAST_YEAR))
    assume(year - cohort - 1 >= FIRST_AGE)
    return year - cohort - 1


@inline
def person_at(world: World, block: int, reference: int) -> Record:
    cohort, slot = cohort_and_slot(reference)
    return member(peers_of(world, block, cohort).first, slot)


@inline
def desk_row(peers: Peers, number: int, year: int, world: World) -> int:
    """Of one of their tiles, in the desk's tables of the whole block."""
    return age_in(year, peers.cohort) * world.desk.row_tiles + number


@inline
def desk_place(world: World, reference: int, year: int) -> int:
    """Someone's slot in the desk's tables of the whole block."""
    cohort, slot = cohort_and_slot(reference)
    return (year - cohort - 1) * (LANES * world.desk.row_tiles) + slot
