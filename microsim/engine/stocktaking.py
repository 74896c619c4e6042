"""Between the year's work and its payments: indexation, the census, bereavements, and who may be paid."""

from microsim.compiled import inline, rule
from microsim.engine.census import note_income, take_census
from microsim.engine.desk import incomes_at, shown_at
from microsim.engine.fetching import trickle
from microsim.engine.households import bereave, minors
from microsim.engine.ledger import Ledger
from microsim.engine.payments import index_pensions
from microsim.engine.people import is_married, is_present, reference
from microsim.engine.spouses import show, spouse_place
from microsim.engine.world import Peers, World, age_in, desk_place, desk_row, person_at
from microsim.lanes import LANES, among, anyone, keeps, lane_numbers, lanes_in, member, only, tile
from microsim.law.book import in_force
from microsim.timeline import NEVER


@rule
def take_stock(peers: Peers, year: int, allowance_age: int, mourned: int, world: World, ledger: Ledger) -> int:
    """Add the married who die this year to the desk's list, of this length so far, and return its new length.

    Nobody gets the social allowance under `allowance_age`.
    """
    counts, desk = ledger.counts[age_in(year, peers.cohort)], world.desk
    for number in range(peers.start, peers.end):
        trickle(world)
        everyone, row = tile(peers.first, number), desk_row(peers, number, year, world)
        people, shown = only(everyone, is_present(everyone, year)), shown_at(desk.shown, row)
        first_pension = min(people.pension_start, people.widowed_from)
        if anyone(among(people) & (first_pension <= 12 * year)):
            index_pensions(people, year, world)
        desk.is_paid[row] = anyone(
            among(people) & (min(first_pension, people.born + allowance_age + 1) < 12 * year + 12)
        )
        if not keeps(people, "job"):
            shown.earnings = 0.0
        show(everyone, shown)
        take_census(people, year, counts[member(people, 0).sex, member(people, 0).education])
        spouse = spouse_place(people, row * LANES + lane_numbers(), year, world)
        note_income(
            people, shown.earnings, minors(people, peers.cohort, year), spouse, year, incomes_at(desk.incomes, row)
        )
        for lane in lanes_in(among(people) & (people.dies < 12 * year + 12) & is_married(people, 12 * year)):
            desk.mourned[mourned], mourned = reference(peers.cohort, number * LANES + lane), mourned + 1
    return mourned


@rule
def mourn(block: int, mourned: int, year: int, world: World) -> None:
    for dying in world.desk.mourned[:mourned]:
        dead = person_at(world, block, dying)
        survivor = person_at(world, block, dead.partner)
        if survivor.dies > dead.dies:
            bereave(survivor, dead, world.law)
            world.desk.is_paid[desk_place(world, dead.partner, year) // LANES] = True


@inline
def youngest_allowance_age(year: int, world: World) -> int:
    youngest, month = NEVER, 12 * year
    while month < 12 * year + 12:
        for group in range(world.law.rules.shape[1]):
            youngest = min(youngest, in_force(world.law, month, group).social_allowance_age)
        month = in_force(world.law, month, 0).next_period
    return youngest
