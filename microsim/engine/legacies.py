"""A survivor's pension counts, in lifetime accounts, for the person whose contributions earned it."""

from microsim.compiled import Lanes, Record, inline, rule
from microsim.engine.ledger import Ledger
from microsim.engine.people import cohort_and_slot
from microsim.engine.world import World, age_in, person_at
from microsim.lanes import hint, keeps, lanes_in, member, where
from microsim.timeline import AGES, FIRST_YEAR

LOOK_AHEAD = 6  # the dead lie anywhere in memory, so each is asked for this many turns early


@inline
def note_legacies(people: Record, paid: Lanes, age: int, year: int, count: int, world: World) -> int:
    """Add to the desk's list, of this length so far, and return its new length."""
    values, cell = world.values, (year - FIRST_YEAR, member(people, 0).sex, member(people, 0).education, age)
    # Luck is the surprise in surviving the year, times what is at stake. Its mean is zero whatever the stake.
    surprise = where(people.widowed_from <= 12 * year, values.dying[cell] - (people.dies < 12 * year + 12), 0.0)
    luck = surprise * people.survivor_pension * (0.5 + values.annuity[cell])
    for lane in lanes_in((paid > 0) & (cohort_and_slot(people.partner)[0] >= year - AGES)):
        legacy = world.desk.legacies[count]
        legacy.earner, legacy.paid, legacy.luck = member(people, lane).partner, paid[lane], luck[lane]
        count += 1
    return count


@rule
def book_legacies(block: int, count: int, year: int, world: World, ledger: Ledger) -> None:
    legacies, discount = world.desk.legacies, world.values.discount[year - FIRST_YEAR]
    for row in range(-LOOK_AHEAD, count):
        if row + LOOK_AHEAD < count:
            later = person_at(world, block, legacies[row + LOOK_AHEAD].earner)
            hint(later, "occupation")
            if keeps(later, "pv_left"):
                hint(later, "pv_left")
                hint(later, "pv_left_luck")
        if row >= 0:
            legacy = legacies[row]
            earner, age = person_at(world, block, legacy.earner), age_in(year, cohort_and_slot(legacy.earner)[0])
            ledger.flows[age, earner.sex, earner.education, earner.occupation].survivor_benefits_left += legacy.paid
            if keeps(earner, "pv_left"):
                earner.pv_left += legacy.paid * discount
                earner.pv_left_luck += legacy.luck * discount
