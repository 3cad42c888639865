"""Logarithms as integers, so that path costs add and tie alike on every platform."""

import math

import cython
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.streamseg.tables.logs import LOG_UNIT, LOGS, TABLED, ln

# No entry lies near enough to a half for two C libraries to round it differently.
_n = cython.declare(cython.int)
for _n in range(1, TABLED + 1):
    LOGS[_n] = round(math.log(_n) * LOG_UNIT)


def natural_log(n: uint64_t) -> float:
    """`ln` in nats, for code that is not compiled."""
    return float(ln(n)) / LOG_UNIT
