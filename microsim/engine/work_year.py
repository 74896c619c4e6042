"""A cohort's year of work: jobs are planned, and then become contributions."""

from microsim.compiled import Record, Records, inline, rule
from microsim.engine import jobs
from microsim.engine.careers import contribute, plan_year
from microsim.engine.desk import shown_at
from microsim.engine.fetching import trickle
from microsim.engine.ledger import Ledger
from microsim.engine.people import is_active, is_married
from microsim.engine.pillars import set_aside
from microsim.engine.retirement import end_careers, stop_work
from microsim.engine.world import Peers, World, age_in, desk_row
from microsim.groups import NO_OCCUPATION, WHITE_COLLAR
from microsim.lanes import LANES, among, anyone, count, keeps, lanes_in, member, only, tile, total, where
from microsim.law.bands import by_slices
from microsim.law.chapters import kind_count, of_kind
from microsim.law.contributions import Job
from microsim.law.insurance import QUOTA_A, QUOTA_B
from microsim.timeline import FIRST_YEAR, NEVER, WEEKS


@inline
def plan_jobs(peers: Peers, year: int, world: World) -> None:
    for number in range(peers.start, peers.end):
        people = tile(peers.first, number)
        if anyone(is_active(people, year)):
            plan_year(only(people, is_active(people, year)), peers.cohort, year, world)


@rule
def settle(peers: Peers, year: int, with_surveys: bool, world: World, ledger: Ledger) -> None:
    """Jobs become contributions, and claims pensions."""
    age, leavers, leaver_count = age_in(year, peers.cohort), world.desk.slots, 0
    for number in range(peers.start, peers.end):
        people, shown = tile(peers.first, number), shown_at(world.desk.shown, desk_row(peers, number, year, world))
        active, earnings = is_active(people, year), 0.0
        if anyone(active & (year >= people.first_year)):  # the others have yet to leave school
            is_last = active & (min(people.claims, people.dies) < 12 * year + 12)
            for lane in lanes_in(is_last):
                stop_work(member(people, lane), year, world)
            earnings = settle_jobs(only(people, active), is_last, age, year, with_surveys, world, ledger)
            leaves_spouse = is_married(people, 12 * year) & (people.first_insured > 0)
            for lane in lanes_in(is_last & ((people.claims != NEVER) | leaves_spouse)):
                leavers[leaver_count], leaver_count = number * LANES + lane, leaver_count + 1
        shown.earnings = where(active, earnings, 0.0)
    end_careers(peers, leavers[:leaver_count], year, world, ledger.totals)


@inline
def settle_jobs(
    people: Record, is_last: bool, age: int, year: int, with_surveys: bool, world: World, ledger: Ledger
) -> float:
    """Return each one's earnings."""
    sex, education, before = member(people, 0).sex, member(people, 0).education, people.occupation
    counts, totals, real = ledger.counts[age, sex, education], ledger.totals[sex], world.values.real[year - FIRST_YEAR]
    trickle(world)
    job, at_work = jobs.unpack(people.job, world.chances, year), jobs.weeks_at_work(people.job)
    insured, earnings = contribute(people, job, year, is_last, world), jobs.earnings(people.job, job)
    only(people, (before != NO_OCCUPATION) & (before != people.occupation)).occupation_since = age
    only(people, min(job.weeks, at_work) == WEEKS).last_pay = job.pay * real
    trickle(world)
    set_aside(people, job, earnings, year, world, totals)
    if keeps(people, "pv_earnings"):
        people.pv_earnings += earnings * world.values.discount[year - FIRST_YEAR]
        people.pv_contributions += insured.contributions * world.values.discount[year - FIRST_YEAR]
    book_pay(people, earnings, insured.contributions, ledger.flows[age, sex, education], totals)
    trickle(world)
    counts.years_worked += total(at_work, among(people)) * (1 / WEEKS)
    tally_rights(only(people, ~is_last), year, 1 / real, world, counts)
    if with_surveys:
        tally_work(people, job, at_work, counts, totals)
    return earnings


@inline
def book_pay(people: Record, earnings: float, due: float, flows: Records, totals: Record) -> None:
    for occupation in range(NO_OCCUPATION):
        holders = among(people) & (people.occupation == occupation)
        contributions = total(due, holders)
        flows[occupation].earnings += total(earnings, holders)
        flows[occupation].contributions += contributions
        totals.contributions += contributions


@inline
def tally_rights(people: Record, year: int, prices: float, world: World, counts: Record) -> None:
    """For the accrued liability. The last full year's pay stands in for the reference pay."""
    counts.accounts += total(people.account, among(people))
    service = people.service[QUOTA_A] + people.service[QUOTA_B]
    for kind in range(kind_count(world.chapters.accrual, 12 * year) if anyone(service > 0) else 0):
        rules, is_under = of_kind(world.chapters.accrual, 12 * year, kind, people.group)
        years = min(service * (1 / WEEKS), rules.most_db_years * (1 / 12))
        rights = years * by_slices(people.last_pay * prices, rules.bands_a, rules.tetto)
        counts.db_rights += total(rights, among(people) & is_under)


@inline
def tally_work(people: Record, job: Job, at_work: int, counts: Record, totals: Record) -> None:
    """As the labour force survey and INPS's payrolls count it."""
    counts.years_unemployed += total(WEEKS - at_work, among(people) & people.is_unemployed) * (1 / WEEKS)
    insured_work = min(job.weeks, at_work)
    for occupation in range(NO_OCCUPATION):
        holders = among(people) & (job.occupation == occupation)
        totals.years_by_occupation[occupation] += total(at_work, holders) * (1 / WEEKS)
        totals.insured_years_by_occupation[occupation] += total(insured_work, holders) * (1 / WEEKS)
        totals.pay_by_occupation[occupation] += total(job.pay, holders & (at_work > 0))
    is_private = among(people) & (job.occupation <= WHITE_COLLAR) & (insured_work > 0)
    counts.private_employees += count(is_private)
    counts.private_weeks += total(job.weeks, is_private)
    counts.private_pay += total(job.pay, is_private)
    counts.private_full_years += count(is_private & (job.weeks == WEEKS))
