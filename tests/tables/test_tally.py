import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from streamseg import Segmenter
from streamseg.tables.tally import Tally

texts = st.text("abc", min_size=1, max_size=5)
counts = st.dictionaries(texts, st.tuples(st.integers(0, 2), st.integers(1, 2**40)), max_size=12)


def stored(rows):
    """From rows of parent, symbol, taught count and streamed count."""
    names = {"parents": "I", "symbols": "I", "taught": "Q", "streamed": "Q"}
    return {
        name: struct.pack(f"<{len(rows)}{code}", *(row[i] for row in rows))
        for i, (name, code) in enumerate(names.items())
    }


def tally_of(entries, below=None):
    nodes = ["", *sorted({text[:n] for text in entries for n in range(1, len(text) + 1)})]
    rows = [(nodes.index(t[:-1]), ord(t[-1]), *entries.get(t, (0, 0))) for t in nodes[1:]]
    tally = Tally(below)
    tally.restore(stored(rows))
    return tally


@given(counts, counts)
def test_a_layer_adds_to_the_one_below_and_survives_a_dump(lower, upper):
    below = tally_of(lower)
    tally, twin = tally_of(upper, below), Tally(below)
    twin.restore(tally.dump())
    for each in (tally, tally.copy(), twin):
        assert each.entries() == upper
        assert each.discoveries == sum(len(t) > 1 and each.discovered(t) > 0 for t in upper)
        assert each.types == len(lower | upper)
        assert each.tokens == sum(map(sum, [*lower.values(), *upper.values()]))
        for text, (taught, streamed) in upper.items():
            assert each.discovered(text) == (0 if taught or text in lower else streamed)
    assert below.entries() == lower


def test_absorbing_adds_gains_and_subtracts_nothing():
    before = tally_of({"a": (1, 5), "b": (0, 4), "c": (0, 2)})
    after = tally_of({"a": (3, 6), "b": (0, 1), "de": (0, 7)})
    tally = before.copy()
    tally.absorb([(after, before), (tally_of({"de": (0, 1)}), Tally())])
    assert tally.entries() == {"a": (3, 6), "b": (0, 4), "c": (0, 2), "de": (0, 8)}


def test_forgetting_keeps_the_taught_and_the_commonest():
    seg = Segmenter.blank("mbdp", budget=16)
    seg.teach(["教过的长长的一个词语"])
    seg.feed("常见，" * 5)
    for code in range(0x5000, 0x5100):
        seg.feed(chr(code))
        words = seg._state.engine.model.history.words
        assert words.loose <= 16
    assert words.entries().items() >= {"教过的长长的一个词语": (1, 0), "常见": (0, 5)}.items()


@pytest.mark.parametrize(
    "document",
    [
        stored([(1, 97, 0, 1)]),
        stored([(0, 0x110000, 0, 1)]),
        stored([(0, 97, 0, 1), (0, 97, 0, 1)]),
        stored([(n, 97, 0, 1) for n in range(65)]),
        stored([(0, 97, 2**63, 0)]),
        stored([(0, n, 0, 2**54) for n in range(9)]),
        stored([(0, 97, 0, 1), (0, 98, 0, 1)]) | {"taught": b"123"},
        {},
    ],
    ids=["parent", "symbol", "repeat", "length", "count", "sum", "column", "missing"],
)
def test_unsound_counts_are_refused(document):
    with pytest.raises(ValueError, match="its "):
        Tally().restore(document)
