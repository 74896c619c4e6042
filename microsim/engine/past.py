"""Past careers are not stored, but lived again: sixteen at a time, from the same draws and under the same law."""

from microsim.compiled import Record, Records, inline, rule
from microsim.engine import jobs
from microsim.engine.careers import contribute, plan_year
from microsim.engine.desk import past_at
from microsim.engine.entry import begin_career
from microsim.engine.people import people_at
from microsim.engine.world import Peers, World, age_in
from microsim.lanes import LANES, anyone, clear, keeps, member, only, tile, where
from microsim.law.insurance import write_row
from microsim.timeline import FIRST_AGE, FIRST_YEAR


@rule
def relive(peers: Peers, slots: Records, year: int, world: World) -> None:
    """Write to the desk the years up to this one of the people in these slots, each in the lane of their place.

    The last year is given the job that they hold now, so it is right only if it is the current one.
    """
    twins, past = twins_of(peers, slots, world), past_at(world.desk.past, 0)
    last_year, last_job = min(min(twins.dies, twins.pension_start) // 12, year), twins.job
    clear(twins, "job")
    begin_career(twins, peers.cohort, world)
    for then in range(max(peers.cohort + 1 + FIRST_AGE, FIRST_YEAR), year + 1):
        age, is_active = age_in(then, peers.cohort), (twins.arrives <= then) & (then <= last_year)
        row, active = tile(past, age), only(twins, is_active)
        row.job, row.contributions = 0, 0.0
        if anyone(is_active):
            plan_year(active, peers.cohort, then, world)
            if keeps(peers.first, "overruled"):
                overrule(active, peers, slots, age)
            only(active, then == last_year).job = last_job  # which retiring or dying may have cut short
            job = jobs.unpack(twins.job, world.chances, then)
            insured = contribute(active, job, then, then == last_year, world)
            row.job, row.contributions = where(is_active, twins.job, 0), where(is_active, insured.contributions, 0.0)
            write_row(insured, then, job.occupation, row)
        row.longest_occupation = twins.occupation


@inline
def twins_of(peers: Peers, slots: Records, world: World) -> Record:
    twins = people_at(world.desk.twins, 0)
    for lane in range(LANES):
        twin, person = member(twins, lane), member(peers.first, slots[min(lane, len(slots) - 1)])
        twin.serial, twin.sex, twin.education, twin.born = person.serial, person.sex, person.education, person.born
        twin.arrives, twin.emigrates, twin.dies = person.arrives, person.emigrates, person.dies
        twin.pension_start, twin.job = person.pension_start, person.job
    return twins


@inline
def overrule(twins: Record, peers: Peers, slots: Records, age: int) -> None:
    for lane in range(len(slots)):
        if member(peers.first, slots[lane]).overruled[age - FIRST_AGE]:
            member(twins, lane).job = jobs.overruled(member(twins, lane).job)


@inline
def past_year(world: World, lane: int, age: int) -> Record:
    """Of someone whose career has just been lived again."""
    return member(past_at(world.desk.past, age), lane)


@rule
def spell_out(person: Record, lane: int, last_year: int, world: World) -> int:
    """Their statement, up to a year."""
    rows, statement = 0, world.desk.statement
    for year in range(max(person.first_insured, FIRST_YEAR), last_year + 1):
        past = past_year(world, lane, age_in(year, person.born // 12))
        if jobs.weeks_worked(past.job) + jobs.weeks_credited(past.job) > 0:
            row = statement[rows]
            row.year, row.occupation, row.pay, row.pay_credited = year, past.occupation, past.pay, past.pay_credited
            row.service, row.credited = past.service, past.credited
            rows += 1
    return rows
