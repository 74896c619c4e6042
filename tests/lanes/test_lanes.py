"""Sixteen at a time gives what NumPy gives, on this processor and on plainer ones."""

import math
import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core.codegen import get_host_cpu_features

from microsim import lanes
from microsim.lanes import LANES, Table, addresses_of, chosen, member, only, tile, where

FIRST = Table([("money", np.float64), ("small", np.int16), ("flag", np.bool_), ("share", np.float32), ("n", np.int32)])
SECOND = Table([("row", np.uint8, 3), ("weeks", np.uint16), ("out", np.float64, 8)], steps={"weeks": 10})
records_at = lanes.tiles("trial", FIRST, SECOND)
ALIKE = FIRST.bit_of("share")


@pytest.fixture
def tables():
    random, first, second = np.random.default_rng(1), FIRST.allocate(3), SECOND.allocate(3)
    for name, values in (
        ("money", random.normal(0, 100, (3, LANES))),
        ("small", random.integers(-99, 99, (3, LANES))),
        ("flag", random.integers(0, 256, (3, 2))),
        ("share", random.random((3, LANES))),
        ("n", random.integers(0, 3 * LANES, (3, LANES))),
    ):
        FIRST.stored(first, name)[:] = values
    SECOND.stored(second, "row")[:] = random.integers(0, 200, (3, 3, LANES))
    return first, second


def test_arithmetic_is_numpys(tables):
    @numba.njit
    def work_out(addresses):
        one = records_at(addresses, 1)
        one.out[0] = max(one.money, 0) * one.small + 0.5
        one.out[1] = one.small // 12
        one.out[2] = where(one.flag & ~(one.money > 3), one.small / 7, -1)
        one.out[3] = int(one.money) + math.ceil(one.money)
        one.out[4] = one.share * 0.1
        one.out[5] = one.flag * one.money + (one.small >> 2 & 5 | one.flag << 3)
        one.out[6] = lanes.bit_count(one.n) + lanes.lane_numbers()
        return lanes.total(one.money, one.flag), lanes.total(one.small, one.flag), lanes.count(one.flag)

    sums = work_out(addresses_of(*tables))
    money, small, flag, share, n = (FIRST.read(tables[0], name)[1] for name in ("money", "small", "flag", "share", "n"))
    expected = [
        np.maximum(money, 0) * small + 0.5,
        small // 12,
        np.where(flag & ~(money > 3), small / 7, -1),
        np.trunc(money) + np.ceil(money),
        share * np.float32(0.1),
        flag * money + (small >> 2 & 5 | flag << 3),
        [int(value).bit_count() + lane for lane, value in enumerate(n)],
    ]
    assert SECOND.read(tables[1], "out")[1].T[:7].tolist() == np.array(expected).tolist()
    assert sums == pytest.approx((money[flag].sum(), small[flag].sum(), flag.sum()), rel=1e-14)


def test_one_rule_changes_the_same_records_one_by_one_or_sixteen_at_a_time(tables):
    @numba.njit
    def rule(records):
        is_rich = records.money > 0
        if lanes.anyone(is_rich):
            rich = only(records, is_rich)
            rich.row[rich.n & 1] += 7
            rich.weeks += 0.6 * rich.n
            rich.flag = ~rich.flag

    @numba.njit
    def apply(in_lanes, singly):
        for number in range(3):
            rule(tile(records_at(in_lanes, 0), number))
        for slot in range(3 * LANES):
            rule(member(records_at(singly, 0), slot))

    copies = [table.copy() for table in tables]
    rich, n, flag = FIRST.read(tables[0], "money") > 0, FIRST.read(tables[0], "n"), FIRST.read(tables[0], "flag")
    row = SECOND.read(tables[1], "row") + 7 * (rich[..., None] & (np.arange(3) == n[..., None] % 2))
    apply(addresses_of(*tables), addresses_of(*copies))
    for first, second in (tables, copies):
        assert (SECOND.read(second, "row") == row).all()
        assert SECOND.read(second, "weeks") == pytest.approx(0.6 * n * rich)
        assert (FIRST.read(first, "flag") == flag ^ rich).all()


@pytest.mark.parametrize("size", [5, 8, 9, 16, 17, 43, 64, 65, 300])
def test_every_way_of_looking_up_finds_the_same_values(tables, size):
    row, grid, counts = np.arange(size, dtype=np.float32) ** 2, np.arange(3.0 * size).reshape(3, size), np.zeros(300)
    places = FIRST.stored(tables[0], "small")[0]
    places[:] = [size - 1, 0, *np.random.default_rng(size).integers(0, size, LANES - 2)]
    narrow = 99 * (np.arange(size, dtype=np.int16) - 9)
    FIRST.stored(tables[0], "share")[1:] = 0.25
    found = look_up_all(addresses_of(*tables), Arrays(lanes.short_rows(row[None], 1), narrow, grid, counts))
    money, n, flag = (FIRST.read(tables[0], name) for name in ("money", "n", "flag"))
    expected = [row[places], grid[2, places], grid[n[0] % 2, places], money.ravel()[n[0]], money[1, n[0] % LANES]]
    expected += [np.full(LANES, 0.25), 99 * (places - 9)]
    assert SECOND.read(tables[1], "out")[0].T[:7].tolist() == np.array(expected).tolist()
    assert counts.tolist() == np.bincount(places[flag[0]], minlength=300).tolist()
    assert found == [(lane, places[lane]) for lane in np.flatnonzero(flag[0])]


class Arrays(NamedTuple):
    row: np.ndarray
    narrow: np.ndarray
    grid: np.ndarray
    counts: np.ndarray


@numba.njit(_nrt=False)
def look_up_shared(one, arrays):
    one.out[0] = lanes.pick(arrays.row[0], one.small)
    one.out[1] = lanes.look_up(arrays.grid, 2, one.small)
    one.out[2] = lanes.look_up(arrays.grid, one.n & 1, one.small)
    one.out[3] = chosen(one, one.n, False, 0).money
    one.out[4] = chosen(tile(one, 1), one.n & 15, True, ALIKE).money
    one.out[5] = chosen(tile(one, 1), one.n & 15, True, ALIKE).share
    one.out[6] = lanes.pick(arrays.narrow, one.small)
    lanes.count_at(arrays.counts, one.small, one.flag)


@numba.njit
def look_up_all(addresses, arrays):
    one = records_at(addresses, 0)
    look_up_shared(one, lanes.shared(arrays))
    return [(lane, one.small[lane]) for lane in lanes.lanes_in(one.flag)]


@pytest.mark.parametrize("features", ["", "+avx2"])
def test_all_of_this_holds_on_a_plain_processor(features):
    if features and features not in get_host_cpu_features().split(","):
        pytest.skip("this processor has no AVX2")
    line = [sys.executable, "-m", "pytest", __file__, "-q", "-k", "not plain_processor", "-p", "no:cacheprovider"]
    settings = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    done = subprocess.run(line, env=os.environ | settings, capture_output=True, text=True)
    assert "11 passed" in done.stdout, done.stdout[-2000:]
