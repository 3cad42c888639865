import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg.tables.logs import natural_log


@given(st.integers(1, 2**63) | st.integers(4000, 70_000))
def test_a_logarithm_is_close_and_never_falls(n):
    assert natural_log(n) == pytest.approx(math.log(n), abs=5e-5)
    assert natural_log(n) <= natural_log(n + 1 + n // 1000)


def test_no_entry_of_the_table_depends_on_the_last_bits_of_a_c_library():
    assert all(abs(math.log(n) * 65536 % 1 - 0.5) > 1e-6 for n in range(1, 4097))
