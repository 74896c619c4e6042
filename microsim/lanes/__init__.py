"""Sixteen people at a time: numbers and records that compiled code handles with vector instructions.

A rule that chooses with `where` and `only`, rather than with `if`, serves one person or sixteen alike. Nothing here
knows about pensions; docs/architecture.md says how to use it.
"""

from microsim.lanes.across import anyone, count, count_at, lanes_in, total
from microsim.lanes.cache import fetch, request
from microsim.lanes.lookups import look_up, pick, short_rows
from microsim.lanes.numbers import as_type, assume, bit_count, bits_of, lane_numbers, where
from microsim.lanes.sharing import shared
from microsim.lanes.tables import LINE, Table
from microsim.lanes.vectors import LANES
from microsim.lanes.views import address, addresses_of, among, chosen, clear, hint, keeps, member, only, tile, tiles

__all__ = [
    "LANES",
    "LINE",
    "Table",
    "address",
    "addresses_of",
    "among",
    "anyone",
    "as_type",
    "assume",
    "bit_count",
    "bits_of",
    "chosen",
    "clear",
    "count",
    "count_at",
    "fetch",
    "hint",
    "keeps",
    "lane_numbers",
    "lanes_in",
    "look_up",
    "member",
    "only",
    "pick",
    "request",
    "shared",
    "short_rows",
    "tile",
    "tiles",
    "total",
    "where",
]
