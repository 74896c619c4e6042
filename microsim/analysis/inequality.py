"""The Gini and Theil indices of lifetime earnings and pensions, by cohort and over all whole cohorts."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from microsim.analysis.frames import ALL, ratio
from microsim.law.outlook import Floats

SLICES = 1000  # a cohort is kept as the means of this many slices of its distribution
SCHEMA = {"cohort": pl.String, "measure": pl.String} | dict.fromkeys(
    ("persons", "mean", "gini", "theil", "theil_between", "theil_within"), pl.Float64
)


@dataclass(frozen=True)
class Distribution:
    count: int
    mean: float
    gini: float
    theil: float
    slice_means: Floats
    slice_counts: Floats


def gini(values: Floats, weights: Floats) -> float:
    order = np.argsort(values, kind="stable")
    income, weights = values[order] * weights[order], weights[order]
    return float(1 - ratio((weights * (2 * income.cumsum() - income)).sum(), weights.sum() * income.sum()))


def theil(values: Floats, weights: Floats) -> float:
    relative = ratio(values, np.average(values, weights=weights))
    return float(np.average(relative * np.log(np.where(relative > 0, relative, 1)), weights=weights))


def distribution(ordered: Floats) -> Distribution:
    """Of values in rising order, each of one person, which makes the two indices quick."""
    count = len(ordered)
    slices = min(SLICES, count)
    edges = np.arange(slices + 1) * count // slices
    sums, counts = np.add.reduceat(ordered, edges[:-1]), np.diff(edges).astype(float)
    total = float(sums.sum())
    if not total:
        return Distribution(count, 0.0, np.nan, np.nan, sums, counts)
    positive = ordered[np.searchsorted(ordered, 0, "right") :]
    # Not `@`: its rounding depends on the number of threads.
    entropy = np.einsum("i,i", positive, np.log(positive)) / total - np.log(total / count)
    under_lorenz = (ordered.cumsum().sum() / total - 0.5) / count
    return Distribution(
        count, total / count, float(1 - 2 * under_lorenz), max(float(entropy), 0.0), sums / counts, counts
    )


def inequality_table(by_measure: dict[str, dict[int, Distribution]], sample: float) -> pl.DataFrame:
    rows = []
    for measure, cohorts in by_measure.items():
        rows += [
            (str(year), measure, round(d.count / sample, 4), d.mean, d.gini, d.theil, 0.0, d.theil)
            for year, d in cohorts.items()
        ]
        if cohorts:
            counts, means, theils = (
                np.array([getattr(d, name) for d in cohorts.values()]) for name in ("count", "mean", "theil")
            )
            slices = (
                np.concatenate([getattr(d, name) for d in cohorts.values()]) for name in ("slice_means", "slice_counts")
            )
            between, within = theil(means, counts), float(np.average(np.nan_to_num(theils), weights=counts * means))
            mean = float(np.average(means, weights=counts))
            rows.append(
                (ALL, measure, round(counts.sum() / sample, 4), mean, gini(*slices), between + within, between, within)
            )
    return pl.DataFrame(rows, SCHEMA, orient="row").fill_nan(None)
