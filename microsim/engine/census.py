"""Counting the living, and the spread of their households' incomes."""

import numpy as np

from microsim.compiled import Record, inline, rule
from microsim.engine.desk import incomes_at
from microsim.engine.fetching import trickle
from microsim.engine.ledger import ADULT_INCOMES, OLD_AGE_INCOMES, Ledger, bin_of
from microsim.engine.people import DIVORCED, is_married
from microsim.engine.world import Peers, World, age_in, desk_row
from microsim.lanes import (
    LANES,
    among,
    anyone,
    as_type,
    chosen,
    count,
    count_at,
    lane_numbers,
    member,
    only,
    total,
    where,
)
from microsim.timeline import FIRST_YEAR

# The model has no parental home, so the young would count as poor: the poverty line is set among the older.
ADULT_AGE, OLD_AGE = 30, 65
FIRST_ADULT, SECOND_ADULT, CHILD = 1.0, 0.5, 0.3  # the modified OECD scale


@inline
def take_census(people: Record, year: int, counts: Record) -> None:
    """On 1 January, and the year's deaths."""
    january, residents = 12 * year, among(people) & (year < people.emigrates)
    counts.alive += count(among(people))
    counts.residents += count(residents)
    counts.married += count(residents & is_married(people, january))
    counts.widowed += count(residents & (people.widowed_from <= january))
    counts.divorced += count(residents & (people.partner == DIVORCED))
    counts.retired += count(residents & (people.pension_start <= january))
    dying = among(people) & (people.dies < january + 12)
    counts.deaths += count(residents & dying)
    counts.years_lost += total(january + 11 - people.dies, dying) * (1 / 12)


@inline
def note_income(people: Record, earnings: float, minors: int, spouse: int, year: int, noted: Record) -> None:
    """Of those who are residents at the end of the year. `needs` is what each adds to a household."""
    stays = among(people) & (people.dies >= 12 * year + 12) & (year < people.emigrates)
    noted.income, noted.spouse = where(stays, as_type(earnings, np.float32), 0.0), spouse
    noted.needs = where(stays, needs_of(minors), 0.0)


@inline
def note_benefits(received: float, minors: int, noted: Record) -> None:
    """A new widower has the children too."""
    stays = only(noted, noted.needs > 0)
    stays.income, stays.needs = noted.income + as_type(received, np.float32), needs_of(minors)


@inline
def needs_of(minors: int) -> float:
    return SECOND_ADULT + CHILD * as_type(minors, np.float32)


@rule
def tally_incomes(peers: Peers, year: int, world: World, ledger: Ledger) -> None:
    """Once all incomes are noted. The old go only into their own histograms, later added to the adults'."""
    age, everyone = age_in(year, peers.cohort), incomes_at(world.desk.incomes, 0)
    per_level = 1 / world.chances.pay_level[year - FIRST_YEAR]
    for number in range(peers.start, peers.end):
        trickle(world)
        row = desk_row(peers, number, year, world)
        own = incomes_at(world.desk.incomes, row)
        if anyone(own.needs > 0):
            spouse, is_couple = chosen(everyone, own.spouse, False, 0), own.spouse != row * LANES + lane_numbers()
            income, needs = (
                own.income + where(is_couple, spouse.income, 0.0),
                own.needs + where(is_couple, spouse.needs, 0.0),
            )
            which = OLD_AGE_INCOMES + member(peers.first, number * LANES).sex if age >= OLD_AGE else ADULT_INCOMES
            equivalent = income * per_level / (needs + (FIRST_ADULT - SECOND_ADULT))
            count_at(ledger.histograms[which], bin_of(equivalent), own.needs > 0)
