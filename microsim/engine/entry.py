"""New people. A cohort is drawn whole as it turns 15, with the immigrants who will join it in later years.

The dates of death, emigration and a first wedding are drawn now, so that no reform can move them.
"""

import math

from microsim.compiled import Lanes, Record, inline, rule
from microsim.engine import draws
from microsim.engine.care import NO_CARE, age_of_care
from microsim.engine.careers import CHILDBEARING_YEARS, may_give_birth, occupation_of, sex_and_education
from microsim.engine.chances import Chances
from microsim.engine.desk import arrivals_at
from microsim.engine.draws import Bits, draw, fine_uniform, normal, rank, uniform
from microsim.engine.people import NOBODY, id_of
from microsim.engine.world import Peers, World, peers_of
from microsim.groups import EDUCATIONS, FEMALE, NO_OCCUPATION, NO_REGIME, SEXES
from microsim.lanes import LANES, anyone, keeps, lane_numbers, lanes_in, look_up, member, only, tile, where
from microsim.law.insurance import QUOTA_A, add_weeks, enrol, open_record
from microsim.law.outlook import Floats
from microsim.timeline import AGES, FIRST_AGE, FIRST_COHORT, FIRST_YEAR, NEVER, WEEKS

COMPULSORY_INSURANCE_FROM = 1920
PRIME_AGE = 40
_GROUPS = len(SEXES) * len(EDUCATIONS)


@inline
def draw_peers(block: int, cohort: int, world: World) -> None:
    arrivals, count = arrivals_at(world.desk.arrivals, 0), list_arrivals(block, cohort, world)
    for number in range(-(-count // LANES)):
        draw_education_and_death(tile(arrivals, number), count - number * LANES, cohort, world)
    peers = peers_of(world, block, cohort)
    seat(arrivals, count, peers, world)
    for number in range(world.directory.tiles[block, cohort - FIRST_COHORT].in_use):
        people = tile(peers.first, number)
        begin_life(people, cohort, world)
        if keeps(people, "job"):
            begin_career(people, cohort, world)
            give_past_births(people, cohort, world)
        else:
            people.group = look_up(world.law.group, 0, people.regime, people.occupation, people.education, people.sex)


@inline
def list_arrivals(block: int, cohort: int, world: World) -> int:
    """Those who fall to this block, as `layout.share_of` deals them."""
    layout, arrivals, count = world.layout, arrivals_at(world.desk.arrivals, 0), 0
    for year in range(
        max(cohort + 1 + FIRST_AGE, FIRST_YEAR), min(cohort + AGES + 1, FIRST_YEAR + len(layout.arrivals))
    ):
        for sex in range(len(SEXES)):
            cell = (year - FIRST_YEAR, sex, year - cohort - 1)
            first = (block - layout.first_rank[cell] - cohort + FIRST_COHORT) % layout.blocks
            for serial in range(first, layout.arrivals[cell], layout.blocks):
                person = member(arrivals, count)
                person.serial, person.sex, person.arrives = serial, sex, year
                count += 1
    return count


@inline
def draw_education_and_death(people: Record, count: int, cohort: int, world: World) -> None:
    only(people, lane_numbers() >= count).arrives = member(people, 0).arrives  # so that empty lanes look up no junk
    own_id, index, chances = id_of(people, cohort), cohort - FIRST_COHORT, world.chances
    drawn, shares = uniform(draw(world.seed, own_id, 0, draws.FATE), 0), chances.education[index]
    people.education = int(drawn > look_up(shares, people.sex, 0)) + int(drawn > look_up(shares, people.sex, 1))
    alive, row = chances.alive, index * _GROUPS + sex_and_education(people)
    level = look_up(alive, row, people.arrives - cohort - 1) * fine_uniform(draw(world.seed, own_id, 0, draws.DEATH), 0)
    last = first_below(alive, row, level) - 1
    at_start = look_up(alive, row, last)
    into_year = (at_start - level) / max(at_start - look_up(alive, row, last + 1), 1e-300)
    people.dies = 12 * (cohort + 1 + last) + min(int(12 * into_year), 11)


@inline
def first_below(falling: Floats, row: int, level: float) -> int:
    """By bisection; the last place if none is."""
    first, count = 0, falling.shape[1]
    while count > 1:
        first += where(look_up(falling, row, first + (count // 2 - 1)) >= level, count // 2, 0)
        count -= count // 2
    return first


@inline
def seat(arrivals: Record, count: int, peers: Peers, world: World) -> None:
    """Give each a slot in a tile of their own sex and education."""
    roster, next_slot = world.directory.roster[peers.cohort % AGES, peers.block], world.desk.tally[AGES:]
    order, tiles = world.desk.slots[:count], 0
    sort_by_death(arrivals, order, peers.cohort, world)
    for group in range(_GROUPS):
        next_slot[group] = 0
    for row in order:
        arrival = member(arrivals, row)
        slot = next_slot[sex_and_education(arrival)]
        if slot % LANES == 0:
            slot, people = LANES * tiles, tile(peers.first, tiles)
            people.sex, people.education, people.arrives = arrival.sex, arrival.education, arrival.arrives
            tiles += 1
        person = member(peers.first, slot)
        person.serial, person.arrives, person.dies = arrival.serial, arrival.arrives, arrival.dies
        roster[row], next_slot[sex_and_education(arrival)] = slot, slot + 1
    world.directory.tiles[peers.block, peers.cohort - FIRST_COHORT].in_use = tiles


@inline
def sort_by_death(arrivals: Record, order: Record, cohort: int, world: World) -> None:
    """The first year's arrivals by age at death, so that a tile's lanes empty together; then the others."""
    count, starts = len(order), world.desk.tally
    first_year, natives = max(cohort + 1 + FIRST_AGE, FIRST_YEAR), 0
    for age in range(AGES + 1):
        starts[age] = 0
    while natives < count and member(arrivals, natives).arrives == first_year:
        starts[member(arrivals, natives).dies // 12 - cohort] += 1
        natives += 1
    for age in range(AGES):
        starts[age + 1] += starts[age]
    for row in range(natives):
        age = member(arrivals, row).dies // 12 - cohort - 1
        order[starts[age]] = row
        starts[age] += 1
    for row in range(natives, count):
        order[row] = row


@inline
def begin_life(people: Record, cohort: int, world: World) -> None:
    own_id, index, chances = id_of(people, cohort), cohort - FIRST_COHORT, world.chances
    fate, exits = draw(world.seed, own_id, 0, draws.FATE), draw(world.seed, own_id, 0, draws.DEATH)
    people.born = 12 * cohort + int(12 * uniform(fate, 1))
    people.partner, people.pension_start, people.widowed_from = NOBODY, NEVER, NEVER
    people.occupation, people.regime, people.care_age = NO_OCCUPATION, NO_REGIME, NO_CARE
    resident = chances.resident[index]
    level = look_up(resident, people.sex, people.arrives - cohort - 1) * fine_uniform(exits, 1)
    people.emigrates = year_of_event(people, cohort, resident, people.sex, level)
    wedding = year_of_event(people, cohort, chances.unwed, index, float(uniform(fate, 4)))
    people.next_event = where(people.sex == FEMALE, wedding, NEVER)
    if len(chances.care):
        ranks: Lanes = fine_uniform(draw(world.seed, own_id, 1, draws.DEATH), 0)
        for lane in lanes_in(people.dies > 0):
            person = member(people, lane)
            shares = chances.care[index, person.sex, person.education]
            person.care_age = age_of_care(shares, person.dies // 12 - cohort - 1, ranks[lane])


@inline
def year_of_event(people: Record, cohort: int, spared: Floats, row: int, level: float) -> int:
    """The first year, from their arrival, in which the share spared an event is below a level."""
    year = max(cohort + 1 + first_below(spared, row, level), people.arrives)
    return where(look_up(spared, row, AGES - 1) < level, year, NEVER)


@rule
def begin_career(people: Record, cohort: int, world: World) -> None:
    chances, own_id = world.chances, id_of(people, cohort)
    fate, traits = draw(world.seed, own_id, 0, draws.FATE), draw(world.seed, own_id, 0, draws.TRAITS)
    habits, entry_age = chances.habits[0], chances.entry_age[cohort - FIRST_COHORT]
    open_record(world.chapters.contributions, people, people.born, people.sex, people.education)
    people.hardship = uniform(fate, 5) < habits.hardship_share
    people.accepts_all_ndc = uniform(fate, 6) < habits.all_ndc_take_up
    people.is_fertile = (people.sex == FEMALE) & (uniform(fate, 7) > habits.infertile)
    people.thrift, people.claims = rank(fate, 2), NEVER
    draw_traits(people, traits, chances)
    mean, spread = (
        look_up(entry_age, people.sex, people.education, 0),
        look_up(entry_age, people.sex, people.education, 1),
    )
    people.first_year = cohort + int(mean + spread * normal(chances.normal, traits, 7) + 0.5)
    for lane in lanes_in(people.arrives == FIRST_YEAR):
        impute_past(member(people, lane), world)


@inline
def draw_traits(people: Record, bits: Bits, chances: Chances) -> None:
    habits, attachment = chances.habits[0], normal(chances.normal, bits, 0)
    together = habits.attachment_ability_correlation
    ability = together * attachment + math.sqrt(1 - together**2) * normal(chances.normal, bits, 1)
    people.attachment, people.ability = habits.attachment_sd * attachment, habits.ability_sd * ability
    people.job_shock = habits.job_shock_sd * normal(chances.normal, bits, 2)
    people.pay_shock = habits.pay_shock_sd * normal(chances.normal, bits, 3)
    people.vocation, people.hours, people.patience = rank(bits, 4), rank(bits, 5), rank(bits, 6)


@inline
def give_past_births(people: Record, cohort: int, world: World) -> None:
    """Those of the years before a woman arrived."""
    for age in range(FIRST_AGE, FIRST_AGE + CHILDBEARING_YEARS):
        year = cohort + 1 + age
        is_to_come = people.is_fertile & (year < people.arrives)
        if not anyone(is_to_come):
            break
        bits = draw(world.seed, id_of(people, cohort), year, draws.CAREER)
        may_give_birth(only(people, is_to_come), bits, max(year, FIRST_YEAR), age, world.chances)


@inline
def impute_past(person: Record, world: World) -> None:
    """The people of 1950 are given the weeks that they would expect at that year's rates of insured work."""
    chances = world.chances
    score = chances.work[0, person.sex, person.education, PRIME_AGE] + person.attachment
    share = 0.5 * math.erfc(-score / (math.sqrt(2) * max(chances.habits[0].job_shock_sd, 1e-9)))
    first = max(person.first_year, person.born // 12 + FIRST_AGE + 1, COMPULSORY_INSURANCE_FROM)
    occupation = occupation_of(person, FIRST_YEAR, world)
    weeks = int(WEEKS * share * (1 - chances.uninsured[0, occupation]) * (FIRST_YEAR - first))
    if weeks >= WEEKS:
        enrol(world.law, person, first, occupation)
        add_weeks(person, FIRST_YEAR - 1, weeks, 0, float(weeks), QUOTA_A, occupation)
