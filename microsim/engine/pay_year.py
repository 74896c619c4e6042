"""A cohort's year of benefits: the payments, and their place in the ledger."""

from microsim.compiled import Lanes, Record, Records, inline, rule
from microsim.engine.census import note_benefits
from microsim.engine.desk import incomes_at, shown_at
from microsim.engine.fetching import trickle
from microsim.engine.households import minors
from microsim.engine.ledger import PENSIONS, Ledger, bin_of
from microsim.engine.legacies import book_legacies, note_legacies
from microsim.engine.payments import Benefits, Means, in_all, may_face_means_test, own_pension, paid_in
from microsim.engine.people import is_married, is_present
from microsim.engine.spouses import spouses_at
from microsim.engine.world import Peers, World, age_in, desk_row
from microsim.groups import NO_OCCUPATION, NO_REGIME
from microsim.lanes import (
    LANES,
    among,
    anyone,
    count,
    count_at,
    keeps,
    lanes_in,
    member,
    only,
    tile,
    total,
    where,
)
from microsim.law.book import in_force
from microsim.law.chapters import kind_count, of_kind
from microsim.law.tax import tax_added_by_pension, tax_on_pension
from microsim.timeline import FIRST_YEAR


@rule
def pay_peers(peers: Peers, year: int, world: World, ledger: Ledger) -> None:
    age, legacies = age_in(year, peers.cohort), 0
    for number in range(peers.start, peers.end):
        everyone, row = tile(peers.first, number), desk_row(peers, number, year, world)
        if not world.desk.is_paid[row]:
            continue
        people, noted = only(everyone, is_present(everyone, year)), incomes_at(world.desk.incomes, row)
        places = where(may_face_means_test(people, year, world), noted.spouse, row * LANES)  # the others' never matter
        children = minors(people, peers.cohort, year)
        means = Means(shown_at(world.desk.shown, row).earnings, children, spouses_at(places, world))
        received, inherited = pay(people, means, age, year, world, ledger)
        note_benefits(received, children, noted)
        if anyone(inherited > 0):
            legacies = note_legacies(people, inherited, age, year, legacies, world)
    book_legacies(peers.block, legacies, year, world, ledger)


@inline
def pay(people: Record, means: Means, age: int, year: int, world: World, ledger: Ledger) -> tuple[float, float]:
    """Return what each receives, and how much of it as a survivor."""
    sex, education = member(people, 0).sex, member(people, 0).education
    totals = ledger.totals[sex]
    paid, last_rate = paid_in(people, means, year, world)
    in_care = among(people) & (age >= people.care_age) & (paid.own > 0)
    if anyone(in_care):
        paid, last_rate = with_care_uplift(only(people, in_care), paid, last_rate, year, world, totals)
    own, inherited = paid.own + paid.own_top_up + paid.allowance, paid.survivor + paid.survivor_top_up
    if keeps(people, "pv_benefits"):
        people.pv_benefits += own * world.values.discount[year - FIRST_YEAR]
    trickle(world)
    book_benefits(people, own, inherited, ledger.flows[age, sex, education], totals)
    book_totals(people, paid, year, totals)
    book_tax(people, paid, last_rate, means.earnings, year, world, totals)
    trickle(world)
    is_pensioner = among(people) & (people.dies >= 12 * year + 12) & (last_rate > 0)
    count_pensioners(only(people, is_pensioner), paid, last_rate, year, ledger.counts[age, sex, education], totals)
    per_level = 1 / world.chances.pay_level[year - FIRST_YEAR]
    count_at(ledger.histograms[PENSIONS + sex], bin_of(last_rate * per_level), is_pensioner)
    if keeps(people, "fund_annuity"):
        return own + inherited + pay_annuities(people, year, world, totals), inherited
    return own + inherited, inherited


@inline
def with_care_uplift(
    people: Record, paid: Benefits, last_rate: float, year: int, world: World, totals: Record
) -> tuple[Benefits, float]:
    """The uplift is taxed with the pension, but means tests and the survivor's pension leave it out."""
    december = 12 * year + 11
    uplift = where(
        among(people), in_force(world.law, min(people.pension_start, december), people.group).care_uplift, 0.0
    )
    totals.care_uplifts += total(uplift * paid.own, among(people))
    totals.paid_for_care += count((uplift > 0) & (people.dies > december))
    raised = Benefits(paid.own * (1 + uplift), paid.survivor, paid.own_top_up, paid.survivor_top_up, paid.allowance)
    return raised, last_rate + uplift * own_pension(people, december, december, world.chapters.benefits)


@inline
def book_benefits(people: Record, own: float, inherited: float, flows: Records, totals: Record) -> None:
    totals.benefits += total(own + inherited, among(people))
    for occupation in range(NO_OCCUPATION + 1):
        flows[occupation].own_benefits += total(own, people.occupation == occupation)
        flows[occupation].survivor_benefits += total(inherited, people.occupation == occupation)


@inline
def book_totals(people: Record, paid: Benefits, year: int, totals: Record) -> None:
    totals.top_ups += total(paid.own_top_up + paid.survivor_top_up, among(people))
    totals.social_allowance += total(paid.allowance, among(people))
    totals.paid_abroad += total(in_all(paid), year >= people.emigrates)
    for regime in range(NO_REGIME):
        totals.pensions_by_regime[regime] += total(paid.own + paid.own_top_up, people.regime == regime)


@inline
def book_tax(
    people: Record, paid: Benefits, last_rate: float, earnings: Lanes, year: int, world: World, totals: Record
) -> None:
    """On the year's payments, and on December's at their yearly rate. The social allowance is free of tax."""
    taxable: Lanes = in_all(paid) - paid.allowance
    for kind in range(kind_count(world.chapters.tax, 12 * year)):
        rules, is_under = of_kind(world.chapters.tax, 12 * year, kind, people.group)
        if rules.tax_is_known:
            is_taxed, tax = is_under & (taxable > 0), tax_on_pension(taxable, rules)
            totals.income_tax += total(tax, is_taxed & (earnings == 0))
            for lane in lanes_in(is_taxed & (earnings > 0)):
                own_rules = in_force(world.law, 12 * year, member(people, lane).group)
                totals.income_tax += tax_added_by_pension(taxable[lane], earnings[lane], own_rules)
            stays = is_taxed & (people.dies >= 12 * year + 12)
            has_changed = stays & (last_rate != in_all(paid))
            if anyone(has_changed):
                tax = where(has_changed, tax_on_pension(last_rate * taxable / max(in_all(paid), 1e-9), rules), tax)
            totals.tax_on_pension_income += total(tax, stays)


@inline
def pay_annuities(people: Record, year: int, world: World, totals: Record) -> float:
    months = max(min(people.dies + 1, 12 * year + 12) - max(people.pension_start, 12 * year), 0)
    paid = people.fund_annuity / world.values.real[year - FIRST_YEAR] * months / 12
    totals.fund_annuities += total(paid, among(people))
    return paid


@inline
def count_pensioners(people: Record, paid: Benefits, rate: float, year: int, counts: Record, totals: Record) -> None:
    december, inherited = 12 * year + 11, 0.0
    is_retired, is_widowed = among(people) & (people.pension_start <= december), people.widowed_from <= december
    if anyone(is_widowed):
        months = min(max(december + 1 - people.widowed_from, 1), 12)
        inherited = where(is_widowed, (paid.survivor + paid.survivor_top_up) * 12 / months, 0.0)
        counts.survivor_pensions += total(inherited, among(people))
    totals.pensioners += count(among(people))
    totals.pension_income += total(rate, among(people))
    for regime in range(NO_REGIME):
        totals.pensioners_by_regime[regime] += count(is_retired & (people.regime == regime))
    counts.own_pensions += total(rate - inherited, is_retired)
    counts.own_pensions_of_married += total(people.pension, among(people) & is_married(people, december + 1))
