"""Adding up what several states learned. This module knows nothing of files.

Counts add. What the user set (words, taught sentences, rules) merges by edits: an edit beats
what it replaced, and of edits that did not see each other, the one of highest rank wins.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from streamseg import snapshot
from streamseg.state.state import State

_MODE_RANKS = {"soft": 1, "hard": 2, "blocked": 3}


class Gain(NamedTuple):
    """What happened between two versions of one state."""

    before: State
    after: State
    # The indices of the other gains that `before` already held: in whole, and at least in part.
    knows: frozenset[int] = frozenset()
    glimpsed: frozenset[int] = frozenset()


class Conflict(NamedTuple):
    kind: str  # word, sentence or rules
    subject: str
    kept: str
    dropped: list[str]


class _Part(NamedTuple):
    """One kind of setting. A value of None is a removal, which ranks lowest."""

    kind: str
    settings: Callable[[State], dict[str, Any]]
    rank: Callable[[Any], Any]
    show: Callable[[Any], str]


_WORDS = _Part(
    "word",
    lambda state: state.engine.words.entries,
    lambda entry: (_MODE_RANKS[entry.mode], entry.word),
    lambda entry: entry.mode,
)
_SENTENCES = _Part(
    "sentence",
    lambda state: state.engine.taught.sentences,
    lambda sentence: (sentence.count(" "), sentence),
    str,
)
_RULES = _Part(
    "rules",
    lambda state: {"conform": state.engine.rules.dump()},
    lambda rules: (len(rules), snapshot.pack(rules)),
    lambda rules: f"a list of {len(rules)}",
)


def combine(ancestor: State, gains: Sequence[Gain], budget: int) -> tuple[State, list[Conflict]]:
    """A new state, whose position is for the caller to set."""
    state = ancestor.fork(budget)
    state.engine.model.absorb([(g.after.engine.model, g.before.engine.model) for g in gains])
    conflicts: list[Conflict] = []
    for key, entry in _settle(_WORDS, gains, conflicts).items():
        state.edit_words([entry.word if entry else key], entry.mode if entry else None)
    sentences = _settle(_SENTENCES, gains, conflicts)
    for rules in _settle(_RULES, gains, conflicts).values():
        state.set_rules(rules)
    if sentences:  # not through `teach`: the model has absorbed these lessons already
        taught = filter(None, (state.engine.taught.sentences | sentences).values())
        state = State.restore(state.base, state.dump() | {"taught": sorted(taught)})
    return state, conflicts


def _settle(part: _Part, gains: Sequence[Gain], conflicts: list[Conflict]) -> dict[str, Any]:
    """The winning value of each setting that any gain changed."""
    edits: dict[str, dict[int, tuple[Any, Any]]] = defaultdict(dict)
    for index, gain in enumerate(gains):
        before, after = part.settings(gain.before), part.settings(gain.after)
        for key in before.keys() | after.keys() if before != after else ():
            if before.get(key) != after.get(key):
                edits[key][index] = (before.get(key), after.get(key))
    winners = {}
    for key in sorted(edits):
        values = [new for i, (_, new) in edits[key].items() if _stands(i, edits[key], gains)]
        ranked = sorted((v for v in values if v is not None), key=part.rank, reverse=True)
        winners[key] = ranked[0] if ranked else None
        if rivals := [value for value in values if value != winners[key]]:
            dropped = {"removed" if rival is None else part.show(rival) for rival in rivals}
            conflicts.append(Conflict(part.kind, key, part.show(winners[key]), sorted(dropped)))
    return winners


def _stands(index: int, edits: dict[int, tuple[Any, Any]], gains: Sequence[Gain]) -> bool:
    """Whether no other edit of the same setting was made in the knowledge of this one."""
    _, value = edits[index]
    return not any(
        index in gains[other].knows or (index in gains[other].glimpsed and replaced == value)
        for other, (replaced, _) in edits.items()
        if other != index
    )
