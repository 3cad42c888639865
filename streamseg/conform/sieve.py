"""Finding the few gaps of a line where a rule may act, and the templates to try at each.

Rules are filed by what they need right beside the gap: characters, their kinds, and a window,
which is five bits for the cuts from two gaps before (the highest) to two after. Tables are hashed
and never compare keys, so the sieve passes every gap that a rule changes, and a few more.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import cython
from cython.cimports.libc.stdint import uint8_t, uint32_t, uint64_t
from cython.cimports.streamseg.conform.sieve import (
    AFTER,
    AROUND,
    BATCH,
    BEFORE,
    FINE_SHIFT,
    PAIR_BITS,
    SLOTS,
    WINDOWS,
)
from cython.cimports.streamseg.text.line import Line

from streamseg.conform.rule import KIND_NAMES, Rule
from streamseg.text.surnames import SURNAMES

_GOLDEN = cython.declare(uint32_t, 0x9E3779B1)


class Sieve:
    def __init__(self, rules: list[tuple[int, Rule]]) -> None:
        """Each rule comes with the number of its template."""
        shapes = set()
        for template, rule in rules:
            get = rule.conditions.get
            left = get("left") or get("last_two") or get("left_end")
            right = get("right") or get("next_two") or get("right_start")
            lefts = [left] if left else SURNAMES if get("surname") else []
            windows = _windows(rule.found > 0, _length(rule, "left"), _length(rule, "right"))
            kinds = _kind_pairs(get("left_kind"), get("right_kind"))
            shapes.add((template, kinds, windows))
            for text in lefts or [""]:
                self._file_template(1 << template, text, right or "")
                # An exception matters only where some other rule would change the gap.
                if rule.cut != (rule.found > 0):
                    self._file_change(text, right or "", rule.found > 0, kinds, windows)
        for template, kinds, windows in shapes:
            for pair, window in product(kinds, range(WINDOWS)):
                self.by_shape[pair][window] |= (windows >> window & 1) << template

    def _file_template(self, bit: uint32_t, left: str, right: str) -> None:
        last: uint32_t = ord(left[len(left) - 1]) if left else 0
        if left and right:
            self.by_pair[_pair_slot(last, ord(right[0])) >> FINE_SHIFT] |= bit
        elif left:
            self.sides[last % SLOTS][0].templates |= bit
        elif right:
            self.sides[ord(right[0]) % SLOTS][1].templates |= bit
        else:
            self.unanchored |= bit

    def _file_change(
        self, left: str, right: str, cut: cython.int, kinds: tuple[int, ...], windows: uint32_t
    ) -> None:
        last: uint32_t = ord(left[len(left) - 1]) if left else 0
        if left and right:
            self.pairs[_pair_slot(last, ord(right[0]))] |= 1 << AROUND + cut
        elif len(left) > 1:
            self.pairs[_pair_slot(ord(left[len(left) - 2]), last)] |= 1 << BEFORE + cut
        elif len(right) > 1:
            self.pairs[_pair_slot(ord(right[0]), ord(right[1]))] |= 1 << AFTER + cut
        elif left:
            self.sides[last % SLOTS][0].windows |= windows
        elif right:
            self.sides[ord(right[0]) % SLOTS][1].windows |= windows
        else:
            for pair in kinds:
                self.kinds[pair] |= windows

    def sift(self, line: Line, start: cython.int, windows: cython.pointer[uint8_t]) -> uint64_t:
        """A batch's gaps that a rule may change, as bits. No branch depends on the text."""
        own: cython.pointer[uint8_t] = line.own_gaps
        kinds: cython.pointer[uint8_t] = line.kinds
        symbols: cython.pointer[uint32_t] = line.symbols
        size: cython.int = line.size
        before: uint32_t = self.pairs[_pair_slot(symbols[max(start - 2, 0)], symbols[start - 1])]
        around: uint32_t = self.pairs[_pair_slot(symbols[start - 1], symbols[start])]
        window: uint32_t = 0
        passed: uint64_t = 0
        i: cython.int
        for i in range(start - 2, start + 2):
            window = window << 1 | own[max(i, 0)] & 1
        for i in range(start, min(start + BATCH, size)):
            window = (window << 1 | own[min(i + 2, size)] & 1) % WINDOWS
            after: uint32_t = self.pairs[_pair_slot(symbols[i], symbols[i + 1])]
            by_pairs: uint32_t = around >> AROUND | before >> BEFORE | after >> AFTER
            by_window: uint32_t = (
                self.sides[symbols[i - 1] % SLOTS][0].windows
                | self.sides[symbols[i] % SLOTS][1].windows
                | self.kinds[kinds[i - 1] << 4 | kinds[i]]
            )
            windows[i - start] = window
            bit: uint64_t = (by_pairs >> (window >> 2 & 1) | by_window >> window) & 1
            passed |= bit << (i - start)
            before, around = around, after
        return passed

    def templates(self, line: Line, gap: cython.int, window: uint8_t) -> uint32_t:
        left: uint32_t = line.symbols[gap - 1]
        right: uint32_t = line.symbols[gap]
        return self.by_shape[line.kinds[gap - 1] << 4 | line.kinds[gap]][window] & (
            self.by_pair[_pair_slot(left, right) >> FINE_SHIFT]
            | self.sides[left % SLOTS][0].templates
            | self.sides[right % SLOTS][1].templates
            | self.unanchored
        )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pair_slot(left: uint32_t, right: uint32_t) -> uint32_t:
    pair: uint32_t = (left << 16 ^ right) * _GOLDEN
    return pair >> (32 - PAIR_BITS)


def _length(rule: Rule, side: str) -> int:
    """The length that a rule needs on one side of the gap, up to 3, or 0 for any."""
    get = rule.conditions.get
    length = len(get(side, "")) or get(f"{side}_length") or (side == "left" and get("surname"))
    return min(length or 0, 3)


@cache
def _windows(cut: bool, left_length: int, right_length: int) -> int:
    """The set of windows that fit, as bits."""
    fitting = [
        window
        for window in list(range(WINDOWS))
        if window >> 2 & 1 == cut
        and left_length in (0, 1 if window & 8 else 2 if window & 16 else 3)
        and right_length in (0, 1 if window & 2 else 2 if window & 1 else 3)
    ]
    return sum([1 << window for window in fitting])


@cache
def _kind_pairs(left: int | None, right: int | None) -> tuple[int, ...]:
    sides = [range(len(KIND_NAMES)) if kind is None else [kind] for kind in (left, right)]
    return tuple([first << 4 | second for first, second in product(*sides)])
