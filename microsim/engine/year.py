"""The kernels: a new cohort, a year over all blocks, and the sums at the end of a year and of a cohort's careers.

Each is run by several threads at once, through `threads.share_out`. A task is every n-th block, with its own ledger.
"""

import numpy as np
from numpy.typing import NDArray

from microsim.compiled import inline, kernel
from microsim.engine.census import ADULT_AGE, tally_incomes
from microsim.engine.claims import plan_claims
from microsim.engine.entry import draw_peers
from microsim.engine.fetching import before_incomes, before_pay, before_weddings, before_work, catch_up
from microsim.engine.households import OLDEST_DIVORCE, count_arrived, weddings_and_divorces
from microsim.engine.ledger import Ledger
from microsim.engine.past import past_year, relive
from microsim.engine.pay_year import pay_peers
from microsim.engine.stocktaking import mourn, take_stock, youngest_allowance_age
from microsim.engine.threads import take
from microsim.engine.work_year import plan_jobs, settle
from microsim.engine.world import Peers, World, find_present, peers_of
from microsim.lanes import LANES, keeps, lanes_in, member, shared, tile
from microsim.law.outlook import Floats
from microsim.timeline import AGES, FIRST_AGE, FIRST_YEAR

# A year's phases. They run as one, unless a Worker takes a decision in Python between two of them.
PLAN, OFFER, SETTLE = 1, 2, 4
WHOLE_YEAR = PLAN | OFFER | SETTLE
Queue = NDArray[np.int64]


@kernel
def draw_cohort(queue: Queue, world: World, cohort: int) -> None:
    for block in range(world.layout.blocks):
        if not take(queue, block):
            continue
        draw_peers(block, cohort, shared(world))


@kernel
def live_year(
    queue: Queue, world: World, year: int, phases: int, with_surveys: bool, ledgers: Ledger, balances: Floats
) -> None:
    """`balances` gets each block's contributions, benefits and tax, which give the standard errors."""
    for task in range(len(ledgers.flows)):
        if not take(queue, task):
            continue
        ledger = Ledger(ledgers.flows[task], ledgers.counts[task], ledgers.totals[task], ledgers.histograms[task])
        for block in range(task, world.layout.blocks, len(ledgers.flows)):
            live_block(block, year, phases, with_surveys, shared(world), shared(ledger))
            for totals in ledger.totals:
                balances[block, 0] += totals.contributions
                balances[block, 1] += totals.benefits
                balances[block, 2] += totals.income_tax - totals.tax_balanced
                totals.contributions, totals.benefits, totals.tax_balanced = 0.0, 0.0, totals.income_tax


@inline
def live_block(block: int, year: int, phases: int, with_surveys: bool, world: World, ledger: Ledger) -> None:
    """Spouses act on each other, so everyone finishes each pass before the next begins."""
    cohorts = range(year - AGES, year - FIRST_AGE)
    if phases & PLAN:
        count_arrived(block, year, world)
        for cohort in cohorts:
            find_present(peers_of(world, block, cohort), year, world)
        for cohort in range(year - (AGES if year == FIRST_YEAR else OLDEST_DIVORCE + 2), year - FIRST_AGE):
            before_weddings(block, cohort, year, world)
            weddings_and_divorces(peers_of(world, block, cohort), year, world)
    allowance_age, mourned = youngest_allowance_age(year, world), 0
    for cohort in cohorts:
        before_work(block, cohort, year, world, ledger)
        peers = peers_of(world, block, cohort)
        if phases & PLAN and keeps(peers.first, "job"):
            plan_jobs(peers, year, world)
        if phases & OFFER and keeps(peers.first, "met"):
            plan_claims(peers, year, world)
        if phases & SETTLE:
            if keeps(peers.first, "job"):
                settle(peers, year, with_surveys, world, ledger)
            mourned = take_stock(peers, year, allowance_age, mourned, world, ledger)
    if phases & SETTLE:
        mourn(block, mourned, year, world)
        for cohort in cohorts:
            before_pay(block, cohort, year, world, ledger)
            pay_peers(peers_of(world, block, cohort), year, world, ledger)
        for cohort in range(year - AGES, year - ADULT_AGE):
            before_incomes(block, cohort, year, world)
            tally_incomes(peers_of(world, block, cohort), year, world, ledger)
    catch_up(world)  # so that nothing stays lined up in memory that is later freed


@kernel
def close_careers(queue: Queue, world: World, cohort: int, year: int, moved: Floats) -> None:
    """Move contributions to the occupation of the whole career, from the one under which the ledger booked them.

    `moved` is by [task, age, sex, education, occupation].
    """
    for task in range(len(moved)):
        if not take(queue, task):
            continue
        for block in range(task, world.layout.blocks, len(moved)):
            move_contributions(peers_of(shared(world), block, cohort), year, shared(world), moved[task])


@inline
def move_contributions(peers: Peers, year: int, world: World, moved: Floats) -> None:
    changers, count = world.desk.slots, 0
    for age in range(FIRST_AGE, year - peers.cohort):  # in this order, each batch is lived again no further than needed
        for number in range(peers.end):
            for lane in lanes_in(tile(peers.first, number).occupation_since == age):
                changers[count], count = number * LANES + lane, count + 1
    for first in range(0, count, LANES):
        slots = changers[first : min(first + LANES, count)]
        relive(peers, slots, peers.cohort + 1 + member(peers.first, slots[-1]).occupation_since, world)
        for lane in range(len(slots)):
            person = member(peers.first, slots[lane])
            for age in range(person.arrives - peers.cohort - 1, person.occupation_since):
                then, cells = past_year(world, lane, age), moved[age, person.sex, person.education]
                if then.longest_occupation != person.occupation:
                    cells[then.longest_occupation] -= then.contributions
                    cells[person.occupation] += then.contributions


@kernel
def add_up(queue: Queue, _thread: int, ledgers: tuple[Floats, ...], sums: tuple[Floats, ...]) -> None:
    """Sum each of `ledgers[task, figure]` in the order of the tasks, and leave them empty."""
    for part in range(len(sums)):
        if not take(queue, part):
            continue
        tasks, total = ledgers[part], sums[part]
        for figures in tasks:
            for at in range(len(total)):
                total[at] += figures[at]
                figures[at] = 0.0
