"""Fetching the next cohort from memory while this one is worked on. It changes no result.

The people of a block are far too many for the processor's cache. A pass lines up what its next step will read, and the
rules call `trickle` now and then, since a processor drops requests that come too many at once.
"""

from microsim.compiled import Record, Records, inline, rule
from microsim.engine.desk import incomes_at, shown_at
from microsim.engine.ledger import Ledger
from microsim.engine.world import Peers, World, desk_row, peers_of
from microsim.lanes import LINE, address, fetch, keeps, request, tile
from microsim.timeline import AGES, FIRST_AGE

LINES_AT_ONCE = 8
SPOUSES_WITHIN = 9  # years: passes go from old to young, and fetch this far ahead what spouses will look up
MOSTLY_PAID_FROM = 40  # under this age, few tiles have anyone to pay


@inline
def trickle(world: World) -> None:
    queue = world.desk.fetching[0]
    if queue.position >= queue.end:
        if queue.left == 0:
            return
        queue.left -= 1
        queue.position, queue.end = queue.starts[queue.left], queue.ends[queue.left]
    for line in range(LINES_AT_ONCE):
        request(queue.position + line * LINE)
    queue.position += LINES_AT_ONCE * LINE


@rule
def catch_up(world: World) -> None:
    """Wait for the rest of what is lined up."""
    queue = world.desk.fetching[0]
    queue.starts[queue.left], queue.ends[queue.left] = queue.position, queue.end
    for stretch in range(queue.left + 1):
        for line in range(queue.starts[stretch], queue.ends[stretch], LINE):
            fetch(line)
    queue.left = queue.position = queue.end = 0


@inline
def line_up(start: int, end: int, world: World) -> None:
    queue = world.desk.fetching[0]
    queue.starts[queue.left], queue.ends[queue.left] = start, end
    queue.left += 1


@inline
def line_up_array(array: Records, world: World) -> None:
    line_up(array.ctypes.data, array.ctypes.data + array.size * array.itemsize, world)


@inline
def is_here(cohort: int, year: int) -> bool:
    return year - AGES <= cohort < year - FIRST_AGE


@inline
def ends_of(peers: Peers) -> tuple[Record, Record]:
    return tile(peers.first, peers.start), tile(peers.first, peers.end)


@inline
def line_up_desk(peers: Peers, year: int, shown: bool, incomes: bool, world: World) -> None:
    start, end, desk = desk_row(peers, peers.start, year, world), desk_row(peers, peers.end, year, world), world.desk
    if shown:
        line_up(address(shown_at(desk.shown, start), "cap"), address(shown_at(desk.shown, end), "cap"), world)
    if incomes:
        line_up(
            address(incomes_at(desk.incomes, start), "needs"), address(incomes_at(desk.incomes, end), "needs"), world
        )


@rule
def before_weddings(block: int, cohort: int, year: int, world: World) -> None:
    catch_up(world)
    if is_here(cohort + SPOUSES_WITHIN, year):
        start, end = ends_of(peers_of(world, block, cohort + SPOUSES_WITHIN))
        line_up(address(start, "partner"), address(end, "partner"), world)
        line_up_array(world.directory.roster[(cohort + SPOUSES_WITHIN) % AGES, block], world)


@rule
def before_work(block: int, cohort: int, year: int, world: World, ledger: Ledger) -> None:
    catch_up(world)
    if not is_here(cohort + 1, year):
        return
    peers, age = peers_of(world, block, cohort + 1), year - cohort - 2
    start, end = ends_of(peers)
    line_up_desk(peers, year, True, True, world)
    line_up_array(ledger.counts[age], world)
    line_up(address(start, "dies"), address(end, "dies"), world)
    if age >= MOSTLY_PAID_FROM:
        line_up(address(start, "pension"), address(end, "pension"), world)
    if keeps(start, "job"):
        line_up_array(ledger.flows[age], world)
        line_up(address(start, "job"), address(end, "job"), world)
        line_up(address(start, "last_pay"), address(end, "last_pay"), world)
        if keeps(start, "pv_earnings"):
            line_up(address(start, "pv_earnings"), address(end, "pv_earnings"), world)
        if keeps(start, "met"):
            line_up(address(start, "met"), address(end, "met"), world)


@rule
def before_pay(block: int, cohort: int, year: int, world: World, ledger: Ledger) -> None:
    catch_up(world)
    age = year - cohort - 2
    if age >= MOSTLY_PAID_FROM:
        peers = peers_of(world, block, cohort + 1)
        start, end = ends_of(peers)
        line_up_desk(peers_of(world, block, cohort + SPOUSES_WITHIN), year, True, False, world)
        line_up_desk(peers, year, False, True, world)
        line_up_array(ledger.counts[age], world)
        line_up_array(ledger.flows[age], world)
        line_up(address(start, "dies"), address(end, "dies"), world)
        line_up(address(start, "pension"), address(end, "pension"), world)
        if keeps(start, "pv_benefits"):
            line_up(address(start, "pv_benefits"), address(end, "pv_benefits"), world)


@rule
def before_incomes(block: int, cohort: int, year: int, world: World) -> None:
    catch_up(world)
    if is_here(cohort + SPOUSES_WITHIN, year):
        line_up_desk(peers_of(world, block, cohort + SPOUSES_WITHIN), year, False, True, world)
