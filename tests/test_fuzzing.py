"""The quick part of tools.fuzz."""

import pytest

from tools.fuzz import TARGETS, fuzz


@pytest.mark.parametrize("target", TARGETS)
def test_hostile_bytes_are_refused_or_harmless(target):
    cases = 40 if target in ("journal", "store") else 120
    assert fuzz(target, range(cases)) > 0  # some get past the checks, and so are put to use
