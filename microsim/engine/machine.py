"""What a run asks of the computer: memory and threads."""

import contextlib
import numbers
from collections.abc import Iterator
from pathlib import Path

import numba
import psutil

from microsim.errors import InputError

LEAST_SAMPLE = 0.0001
_CGROUP_LIMITS = ("/sys/fs/cgroup/{}/memory.max", "/sys/fs/cgroup/memory/{}/memory.limit_in_bytes")


def check_options(sample: float, seed: int, threads: int | None) -> None:
    if isinstance(sample, bool) or not isinstance(sample, numbers.Real) or not LEAST_SAMPLE <= float(sample) <= 1:
        raise InputError(f"sample: {sample!r} cannot be used. Give agents per real person, from {LEAST_SAMPLE} to 1.")
    if not is_whole(seed) or not 0 <= seed < 2**63:
        raise InputError(f"seed: {seed!r} cannot be used. Give a whole number from 0 to 2**63 - 1.")
    most = numba.config.NUMBA_NUM_THREADS
    if threads is not None and (not is_whole(threads) or not 1 <= threads <= most):
        raise InputError(f"threads: {threads!r} cannot be used. Give a whole number from 1 to {most}, the cores here.")


def is_whole(number: object) -> bool:
    return isinstance(number, numbers.Integral) and not isinstance(number, bool)


def thread_count(threads: int | None) -> int:
    return int(threads or numba.config.NUMBA_NUM_THREADS)


def check_memory(needed: float, sample: float) -> None:
    free = free_memory()
    if needed > free:
        fits = float(f"{0.8 * sample * free / needed:.1g}")
        advice = f"Try a sample of {fits:g} or less" if fits >= LEAST_SAMPLE else "Free some memory"
        raise InputError(
            f"sample: {sample:g} needs about {needed / 1e9:.1f} GB of memory; {free / 1e9:.1f} GB is free. {advice}."
        )


def free_memory() -> float:
    """Within the limits of a container, a cluster's job or `ulimit -v`, where there are any."""
    process = psutil.Process()
    used = process.memory_info()
    rooms: list[float] = [psutil.virtual_memory().available, *(limit - used.rss for limit in _cgroup_limits())]
    if hasattr(process, "rlimit") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
        rooms.append(limit - used.vms)
    return max(min(rooms), 0)


def _cgroup_limits() -> Iterator[int]:
    try:
        groups = [Path(line.split(":", 2)[2]) for line in Path("/proc/self/cgroup").read_text().splitlines()]
    except OSError:
        return
    for group in {folder for own in groups for folder in (own, *own.parents)}:
        for pattern in _CGROUP_LIMITS:
            with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
                yield int(Path(pattern.format(group)).read_text())
