"""The speed and memory of the full baseline, beside the reduced model of `peers.py`.

Runs are whole processes, with their results written. Parts that need the same large run share it.
"""

import functools
import importlib.util
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from benchmarks.processes import Figures, NoRoom, cost_of, with_settings

REPEATS = 3
PEERS = ("mesa", "numpy", "polars", "neworder", "numba")
SAMPLES = (0.001, 0.01, 0.1, 1.0)  # tiny, usual, large and full
REFORM = "freeze-pension-age"
SEEDS = 10
MEASURES = ("expenditure_pct_gdp", "contributions_pct_gdp", "pensioners")
YEARS = (2000, 2025, 2050, 2070, 2120)


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_gb: float
    loop_seconds: float
    person_years: int
    finances: pl.DataFrame

    @property
    def speed(self) -> float:
        """In million person-years a second."""
        return self.person_years / self.seconds / 1e6


def timed(sample: float, *options: object, reform: str | None = None, environment: dict[str, str] | None = None) -> Run:
    """The baseline, or its comparison with a reform."""
    command = ("compare", "baseline", reform) if reform else ("run", "baseline")
    with tempfile.TemporaryDirectory() as name:
        out = Path(name) / "result"
        line = ("-m", "microsim", *command, "--no-report", "--sample", sample, "--out", out, *options)
        cost, folder = cost_of(*line, environment=environment), out / "base" if reform else out
        info = json.loads((folder / "run.json").read_text(encoding="utf-8"))
        finances = pl.read_csv(folder / "finances.csv", columns=["year", *MEASURES])
    return Run(cost.seconds, cost.peak_gb, info["timings"]["simulation"], info["person_years"], finances)


@functools.cache
def compile_once() -> None:
    timed(0.0001, "--set", "run.last_year=2060")


@functools.cache
def baseline(sample: float) -> Run:
    """Of several runs, the one of median time. A run of half a minute is steady enough by itself."""
    compile_once()
    runs = [timed(sample)]
    runs += [timed(sample) for _ in range(REPEATS - 1) if runs[0].seconds < 30]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def peer(name: str, **environment: str) -> float:
    """In million person-years a second."""
    line = [sys.executable, str(Path(__file__).with_name("peers.py")), name]
    printed = subprocess.check_output(line, env=with_settings(environment))
    return float(json.loads(printed)[name]["person_years_per_second"] / 1e6)


def speed(samples: Sequence[float]) -> Figures:
    """The peers run after each sample, so that a slow spell of the computer is likely to hit both."""
    installed = [name for name in PEERS if importlib.util.find_spec(name)]
    for name in sorted(set(PEERS) - set(installed)):
        yield f"The {name} row", f"skipped: pip install {name}"
    runs, rounds = {}, []
    for sample in samples[1:]:
        try:
            runs[sample] = baseline(sample)
        except NoRoom as error:
            yield f"Sample {sample:g}", f"skipped: {error}"
        rounds.append({name: peer(name) for name in installed})
    rows = {name: statistics.median(figures[name] for figures in rounds) for name in installed}
    for name, value in rows.items():
        yield f"The {name} row, million person-years a second", value
    for sample, run in runs.items():
        yield f"Sample {sample:g}, million person-years a second", run.speed
        for name in ("numpy", "mesa", "numba"):
            yield f"Sample {sample:g}, over the {name} row", run.speed / rows[name]


def scaling(samples: Sequence[float]) -> Figures:
    for sample in samples:
        run = baseline(sample)
        yield f"Sample {sample:g}, seconds", run.seconds
        yield f"Sample {sample:g}, seconds in the yearly loop", run.loop_seconds
        yield f"Sample {sample:g}, million person-years a second", run.speed
        yield f"Sample {sample:g}, peak GB", run.peak_gb
    *_, large, full = samples
    yield (
        f"Time per person-year at sample {full:g}, over that at {large:g}",
        baseline(large).speed / baseline(full).speed,
    )


def threads(samples: Sequence[float]) -> Figures:
    compile_once()
    sample, rounds = samples[2], []
    for order in ((1, 2), (2, 1), (1, 2)):
        runs = {count: timed(sample, "--threads", count) for count in order}
        row = {count: peer("numba", NUMBA_NUM_THREADS=str(count)) for count in order}
        rounds.append((runs[1].seconds / runs[2].seconds, runs[1].loop_seconds / runs[2].loop_seconds, row[2] / row[1]))
    whole, loop, numba = (statistics.median(figures) for figures in zip(*rounds, strict=True))
    yield "Speed-up from a second thread: the numba row", numba
    for name, value in (("whole process", whole), ("yearly loop", loop)):
        yield f"Speed-up from a second thread: sample {sample:g}, {name}", value
        yield f"The {name}'s speed-up, as % of the numba row's", 100 * value / numba


def _at_full_size(label: str, samples: Sequence[float], *options: str, reform: str | None = None) -> Figures:
    compile_once()
    run = timed(samples[-1], *options, reform=reform) if options or reform else baseline(samples[-1])
    yield f"{label} at sample {samples[-1]:g}, peak GB", run.peak_gb
    yield f"{label} at sample {samples[-1]:g}, seconds", run.seconds


def run_memory(samples: Sequence[float]) -> Figures:
    return _at_full_size("run", samples)


def compare_memory(samples: Sequence[float]) -> Figures:
    return _at_full_size("compare", samples, reform=REFORM)


def persons_memory(samples: Sequence[float]) -> Figures:
    return _at_full_size("run --persons", samples, "--persons")


def horizon(samples: Sequence[float]) -> Figures:
    sample = samples[2]
    usual, longer = baseline(sample).peak_gb, timed(sample, "--set", "run.last_year=2200").peak_gb
    yield f"Sample {sample:g} to 2120, peak GB", usual
    yield f"Sample {sample:g} to 2200, peak GB", longer
    yield "To 2200, over that to 2120", longer / usual


def agreement(samples: Sequence[float]) -> Figures:
    """A standard error is the spread over the seeds. With so few, 95% of the gaps should be within 2.3 of them."""
    usual, full = samples[1], samples[-1]
    whole = baseline(full).finances
    seeds = [baseline(usual).finances, *(timed(usual, "--seed", seed).finances for seed in range(2, SEEDS + 1))]
    for measure in MEASURES:
        for year in YEARS:
            exact, *drawn = (table.filter(year=year)[measure].item() for table in (whole, *seeds))
            yield from _gaps(f"{measure} in {year}", exact, drawn, full, usual)


def _gaps(label: str, exact: float, drawn: list[float], full: float, usual: float) -> Iterator[tuple[str, float]]:
    error = statistics.stdev(drawn)
    yield f"{label}: sample {full:g}", exact
    yield f"  standard error at sample {usual:g}", error
    yield "  gap of seed 1, in standard errors", (drawn[0] - exact) / error
    # The full run has a little noise of its own, which counts beside that of a mean.
    error_of_gap = error * (1 / len(drawn) + usual / full) ** 0.5
    yield (
        f"  gap of the mean of {len(drawn)} seeds, in its standard errors",
        (statistics.mean(drawn) - exact) / error_of_gap,
    )


def start_up(samples: Sequence[float]) -> Figures:
    """Warm runs and the import take turns."""
    sample, rounds = samples[0], []
    with tempfile.TemporaryDirectory() as cache:
        cold = timed(sample, environment={"MICROSIM_CACHE": cache})
        for _ in range(7):
            imported = cost_of("-c", "import mesa, numba, polars").seconds
            rounds.append((timed(sample, environment={"MICROSIM_CACHE": cache}).seconds, imported))
    warm, imported = (statistics.median(seconds) for seconds in zip(*rounds, strict=True))
    yield f"First run at sample {sample:g}, seconds", cold.seconds
    yield f"First run at sample {sample:g}, peak GB", cold.peak_gb
    yield f"Warm run at sample {sample:g}, seconds", warm
    yield "Importing Mesa, Numba and Polars, seconds", imported
    yield "First run, over the import", cold.seconds / imported
    yield "Warm run, over the import", warm / imported
