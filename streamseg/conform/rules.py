"""An ordered, immutable list of split and merge rules, indexed so that one pass applies them all.

Every condition reads the model's words, never an earlier rule's work. So applying the rules in
order leaves each gap as the last rule that matches it says, and only that rule has to be found.
Rules that test the same attributes share a template, and are told apart by a hash of the values.
A sieve of bit masks names the few templates worth trying at a gap; at most gaps there are none.
"""

from __future__ import annotations

from itertools import product
from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.stdlib import free
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.conform.rules import (
    BATCH,
    MAX_TEMPLATES,
    SLOT_BITS,
    SLOTS,
    WINDOWS,
    Sieve,
    Template,
    lowest_bit,
)
from cython.cimports.streamseg.conform.sites import Site, found_at, site_at, text_value, value_at
from cython.cimports.streamseg.tables.buffer import allocate
from cython.cimports.streamseg.tables.map import Map, mix
from cython.cimports.streamseg.text.line import RULE_CUT, RULE_JOIN, Line, is_cut

from streamseg.conform.rule import ATTRIBUTES, KIND_NAMES, LABELS, Rule
from streamseg.text.surnames import SURNAMES

_GOLDEN = cython.declare(uint32_t, 0x9E3779B1)


class Rules:
    """Built from the stored form, which it validates.

    `latest` maps a hash of conditions to twice its last rule's number (from 1), plus 1 for a cut.
    """

    size: cython.int
    rules: list[Rule]
    latest: Map
    sieve: cython.pointer[Sieve]
    templates: Template[MAX_TEMPLATES]

    def __init__(self, stored: list[Any]) -> None:
        self.rules = [Rule.restore(rule) for rule in stored]
        self.size = len(self.rules)
        self.latest = Map(2 * self.size)
        if self.size:
            self.sieve = cython.cast(cython.pointer[Sieve], allocate(1, cython.sizeof(Sieve)))
            self._index()

    def __dealloc__(self) -> None:
        free(self.sieve)

    def dump(self) -> list[Any]:
        return [[rule.found, rule.cut, dict(rule.conditions)] for rule in self.rules]

    def describe(self) -> list[str]:
        return [str(rule) for rule in self.rules]

    def _index(self) -> None:
        templates: dict[tuple[str, ...], int] = {}
        shapes: set[tuple[Any, ...]] = set()
        for number, rule in enumerate(self.rules, 1):
            template = templates.setdefault(tuple(rule.conditions), len(templates))
            if template == MAX_TEMPLATES:
                raise ValueError("its rules have too many templates")
            self.latest.at(_key(template, rule))[0] = 2 * number + rule.cut
            _sieve_characters(self.sieve, 1 << template, rule)
            shapes.add((1 << template, rule.found > 0, *_side(rule, "left"), *_side(rule, "right")))
        for bit, *shape in shapes:
            for cell in _shape_cells(*shape):
                self.sieve.by_shape[cell] |= bit
        for names, template in templates.items():
            self.templates[template].size = len(names)
            for i, name in enumerate(names):
                self.templates[template].attributes[i] = list(ATTRIBUTES).index(name)

    def apply(self, line: Line) -> cython.int:
        if not self.size:
            return 0
        memcpy(line.own_gaps, line.gaps, line.size + 1)
        gaps = cython.declare(cython.int[BATCH])
        masks = cython.declare(uint32_t[BATCH])
        mixed: cython.bint = False
        start: cython.int = 1
        i: cython.int
        while start < line.size:
            for i in range(self._sift(line, start, gaps, masks)):
                mixed |= self._decide(line, gaps[i], masks[i])
            start += BATCH
        if mixed:
            _clear_mixed_classes(line)
        return 0

    def _sift(
        self, line: Line, start: cython.int, gaps: cython.p_int, masks: cython.pointer[uint32_t]
    ) -> cython.int:
        """List a batch's gaps that pass the sieve, with no branch that depends on the text."""
        sieve: cython.pointer[Sieve] = self.sieve
        own: cython.pointer[uint8_t] = line.own_gaps
        kinds: cython.pointer[uint8_t] = line.kinds
        symbols: cython.pointer[uint32_t] = line.symbols
        size: cython.int = line.size
        window: uint32_t = 0
        count: cython.int = 0
        i: cython.int
        for i in range(start - 2, start + 2):
            window = window << 1 | own[max(i, 0)] & 1
        for i in range(start, min(start + BATCH, size)):
            window = (window << 1 | own[min(i + 2, size)] & 1) & (WINDOWS - 1)
            found: uint32_t = own[i] & 1
            mask: uint32_t = (
                sieve.by_pair[_pair_slot(symbols[i - 1], symbols[i], found)]
                | sieve.by_left[_slot(symbols[i - 1], found)]
                | sieve.by_right[_slot(symbols[i], found)]
                | sieve.unanchored
            ) & sieve.by_shape[kinds[i - 1] << 9 | kinds[i] << 5 | window]
            gaps[count] = i
            masks[count] = mask
            count += (mask != 0) & (own[i] <= RULE_CUT)
        return count

    def _decide(self, line: Line, gap: cython.int, mask: uint32_t) -> cython.bint:
        """Apply the last rule that matches, and say whether that merged two classes."""
        site: Site = site_at(line, gap)
        latest: int64_t = 0
        i: cython.int
        while mask:
            number: cython.int = lowest_bit(mask)
            mask &= mask - 1
            template: cython.pointer[Template] = cython.address(self.templates[number])
            key: uint64_t = mix(number, found_at(line.own_gaps[gap]) << 8)
            for i in range(template.size):
                key = mix(key, value_at(line, site, template.attributes[i]))
            latest = max(latest, self.latest.get(key | 1))
        if not latest:
            return False
        line.gaps[gap] = RULE_JOIN + (latest & 1)
        line.notes[gap] = (latest >> 1) - 1
        return line.tags[gap - 1] != line.tags[gap] and not latest & 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _clear_mixed_classes(line: Line) -> cython.void:
    """A place merged with a noun is no longer known to be a place."""
    start: cython.int = 0
    i: cython.int
    for i in range(1, line.size):
        if is_cut(line.gaps[i]):
            start = i
        elif line.tags[i] != line.tags[start]:
            line.tags[start] = 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _slot(symbol: uint32_t, found: uint32_t) -> uint32_t:
    return (symbol << 1 | found) & (SLOTS - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pair_slot(left: uint32_t, right: uint32_t, found: uint32_t) -> uint32_t:
    pair: uint32_t = (left << 17 ^ right << 1 ^ found) * _GOLDEN
    return pair >> (31 - SLOT_BITS)


@cython.cfunc
def _key(template: cython.int, rule: Any) -> uint64_t:
    found: cython.int = rule.found
    key: uint64_t = mix(template, found << 8)
    for name, value in rule.conditions.items():
        if isinstance(value, str):
            value = text_value(value)
        key = mix(key, value[0] if name in LABELS else value)
    return key | 1


@cython.cfunc
def _sieve_characters(sieve: cython.pointer[Sieve], bit: uint32_t, rule: Any) -> cython.int:
    """File a rule under the characters that it needs beside the gap."""
    get = rule.conditions.get
    cut: cython.bint = rule.found > 0
    left = get("left") or get("left_end") or get("last_two")
    right = get("right") or get("right_start") or get("next_two")
    if left and right:
        sieve.by_pair[_pair_slot(ord(left[len(left) - 1]), ord(right[0]), cut)] |= bit
    elif right:
        sieve.by_right[_slot(ord(right[0]), cut)] |= bit
    elif left or get("surname"):
        for character in left[len(left) - 1] if left else SURNAMES:
            sieve.by_left[_slot(ord(character), cut)] |= bit
    else:
        sieve.unanchored |= bit
    return 0


def _side(rule: Rule, side: str) -> tuple[int, int | None]:
    """The length (up to 3; 0 for any) and the kind that a rule needs on one side of the gap."""
    get = rule.conditions.get
    length = len(get(side, "")) or get(f"{side}_length") or (side == "left" and get("surname"))
    return min(length or 0, 3), get(f"{side}_kind")


def _shape_cells(
    found: bool,
    left_length: int,
    left_kind: int | None,
    right_length: int,
    right_kind: int | None,
) -> list[int]:
    """Every cell of `by_shape` that fits. A window's high bits are the gaps to the left."""
    windows = [
        window
        for window in range(WINDOWS)
        if window >> 2 & 1 == found
        and left_length in (0, 1 if window & 8 else 2 if window & 16 else 3)
        and right_length in (0, 1 if window & 2 else 2 if window & 1 else 3)
    ]
    kinds = [range(len(KIND_NAMES)) if kind is None else [kind] for kind in (left_kind, right_kind)]
    return [left << 9 | right << 5 | window for left, right, window in product(*kinds, windows)]
