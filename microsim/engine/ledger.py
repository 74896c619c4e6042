"""The ledger of one year. Each task fills its own, and they are summed in order, whatever the threads."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from microsim.compiled import inline
from microsim.groups import EDUCATIONS, NO_OCCUPATION, OCCUPATIONS, REGIMES, ROUTE_COUNT, SEXES
from microsim.lanes import bits_of
from microsim.timeline import AGES


def _figures(*names: str, **tables: int) -> np.dtype[Any]:
    return np.dtype(
        [(name, np.float64) for name in names] + [(name, np.float64, size) for name, size in tables.items()]
    )


# Money is in euros of the year, and counts are of agents.
FLOWS = _figures(
    "earnings",
    "contributions",
    "own_benefits",  # own pension, its top-up and the social allowance
    "survivor_benefits",  # as received
    "survivor_benefits_left",  # the same money, under the dead spouse who earned it
)
COUNTS = _figures(
    "residents",  # on 1 January, as are the next four
    "married",
    "divorced",
    "widowed",
    "retired",  # residents with a pension of their own
    "deaths",  # of residents
    "alive",  # on 1 January, at home or abroad
    "years_lost",  # by them, after the month of death
    "years_worked",  # insured or not
    "years_unemployed",
    "private_employees",  # with any weeks of insured work
    "private_weeks",
    "private_pay",
    "private_full_years",
    "own_pensions",  # on 31 December, as are the next four
    "own_pensions_of_married",
    "survivor_pensions",
    "accounts",  # of those who have not retired
    "db_rights",  # the yearly DB pension that they have earned so far, roughly
)
TOTALS = _figures(
    "contributions",  # of the block in hand, as is the next
    "benefits",
    "tax_balanced",  # `income_tax` before that block
    "top_ups",
    "social_allowance",
    "care_uplifts",
    "paid_for_care",  # people, on 31 December
    "paid_abroad",
    "pensioners",
    "pension_income",
    "new_pensioners",
    "retirement_months",
    "first_pensions",  # of the new pensioners who have a last pay
    "last_pay",
    "first_annuities",  # of the same people, as are the next four
    "tfr",
    "net_first_pensions",
    "net_first_annuities",
    "net_last_pay",
    "income_tax",  # on the year's benefits
    "tax_on_pension_income",
    "fund_contributions",
    "fund_annuities",
    pensioners_by_regime=len(REGIMES),
    pensions_by_regime=len(REGIMES),
    new_by_route=ROUTE_COUNT,
    years_by_occupation=NO_OCCUPATION,  # that of the year's job, as are the next two
    insured_years_by_occupation=NO_OCCUPATION,
    pay_by_occupation=NO_OCCUPATION,
)

# Incomes, as multiples of the year's pay level, fall in bins that are at most 0.8% wide.
PENSIONS, OLD_AGE_INCOMES, ADULT_INCOMES = 0, 2, 4  # the first two are followed by their women's histogram
_BIN_BITS, _LOWEST_POWER, _POWERS = 7, -8, 13
BINS = _POWERS << _BIN_BITS


class Ledger(NamedTuple):
    """The first axis is the task in the kernels, and the year in a run's history."""

    flows: NDArray[Any]  # [..., age, sex, education, occupation] of FLOWS
    counts: NDArray[Any]  # [..., age, sex, education] of COUNTS
    totals: NDArray[Any]  # [..., sex] of TOTALS
    histograms: NDArray[np.float64]  # [..., which, bin]


def empty_ledger(rows: int) -> Ledger:
    groups = (rows, AGES, len(SEXES), len(EDUCATIONS))
    return Ledger(
        np.zeros((*groups, len(OCCUPATIONS)), FLOWS),
        np.zeros(groups, COUNTS),
        np.zeros((rows, len(SEXES)), TOTALS),
        np.zeros((rows, 5, BINS)),
    )


def as_numbers(ledger: Ledger) -> list[NDArray[np.float64]]:
    """Views of its arrays, each as plain numbers by [row, figure]."""
    return [array.reshape(len(array), -1).view(np.float64) for array in ledger]


@inline
def bin_of(multiple: float) -> int:
    """A float's leading bits rise with its logarithm, which is all that a bin needs."""
    return min(max((bits_of(multiple) >> (23 - _BIN_BITS)) - ((127 + _LOWEST_POWER) << _BIN_BITS), 0), BINS - 1)


def bin_edges() -> NDArray[np.float64]:
    power, step = np.divmod(np.arange(BINS + 1), 1 << _BIN_BITS)
    edges = 2.0 ** (power + _LOWEST_POWER) * (1 + step / (1 << _BIN_BITS))
    edges[0] = 0
    return edges
