"""An ordered, immutable list of split and merge rules, indexed so that one pass applies them all.

Every condition reads the model's words, never an earlier rule's work. So applying the rules in
order leaves each gap as the last rule that matches it says, and only that rule has to be found.
Rules that test the same attributes share a template, and are told apart by a hash of the values.
A sieve names the few gaps and templates worth trying. A gap that ends up as the model had it
stays the model's.
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.libc.stdint import int64_t, uint8_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcpy
from cython.cimports.streamseg.conform.rules import MAX_TEMPLATES, Template, lowest_bit
from cython.cimports.streamseg.conform.sieve import BATCH, Sieve
from cython.cimports.streamseg.conform.sites import Site, found_at, site_at, text_value, value_at
from cython.cimports.streamseg.tables.map import Map, mix
from cython.cimports.streamseg.text.line import RULE_CUT, RULE_JOIN, Line, is_cut

from streamseg.conform.rule import ATTRIBUTES, LABELS, Rule


class Rules:
    """Built from the stored form, which it validates.

    `latest` maps a hash of conditions to twice its last rule's number (from 1), plus 1 for a cut.
    """

    size: cython.int
    rules: list[Rule]
    latest: Map
    sieve: Sieve
    templates: Template[MAX_TEMPLATES]

    def __init__(self, stored: list[Any]) -> None:
        self.rules = [Rule.restore(rule) for rule in stored]
        self.size = len(self.rules)
        self.latest = Map(2 * self.size)
        if self.size:
            self._index()

    def dump(self) -> list[Any]:
        return [[rule.found, rule.cut, dict(rule.conditions)] for rule in self.rules]

    def describe(self) -> list[str]:
        return [str(rule) for rule in self.rules]

    def _index(self) -> None:
        templates: dict[tuple[str, ...], int] = {}
        filed = []
        for number, rule in enumerate(self.rules, 1):
            template = templates.setdefault(tuple(rule.conditions), len(templates))
            if template == MAX_TEMPLATES:
                raise ValueError("its rules have too many templates")
            self.latest.at(_key(template, rule))[0] = 2 * number + rule.cut
            filed.append((template, rule))
        self.sieve = Sieve(filed)
        for names, template in templates.items():
            self.templates[template].size = len(names)
            for i, name in enumerate(names):
                self.templates[template].attributes[i] = list(ATTRIBUTES).index(name)

    def apply(self, line: Line) -> cython.int:
        if not self.size:
            return 0
        memcpy(line.own_gaps, line.gaps, line.size + 1)
        windows = cython.declare(uint8_t[BATCH])
        mixed: cython.bint = False
        start: cython.int = 1
        while start < line.size:
            passed: uint64_t = self.sieve.sift(line, start, windows)
            while passed:
                gap: cython.int = start + lowest_bit(passed)
                passed &= passed - 1
                mask: uint32_t = self.sieve.templates(line, gap, windows[gap - start])
                if mask and line.gaps[gap] <= RULE_CUT:
                    mixed |= self._decide(line, gap, mask)
            start += BATCH
        if mixed:
            _clear_mixed_classes(line)
        return 0

    def _decide(self, line: Line, gap: cython.int, mask: uint32_t) -> cython.bint:
        """Apply the last rule that matches, and say whether that merged two classes."""
        site: Site = site_at(line, gap)
        keys = cython.declare(uint64_t[MAX_TEMPLATES])
        count: cython.int = 0
        i: cython.int
        while mask:
            number: cython.int = lowest_bit(mask)
            mask &= mask - 1
            template: cython.pointer[Template] = cython.address(self.templates[number])
            key: uint64_t = mix(number, found_at(line.own_gaps[gap]) << 8)
            for i in range(template.size):
                key = mix(key, value_at(line, site, template.attributes[i]))
            keys[count] = key | 1
            count += 1
        latest: int64_t = 0  # the look-ups come together, so that their cache misses overlap
        for i in range(count):
            latest = max(latest, self.latest.get(keys[i]))
        if not latest or latest & 1 == is_cut(line.gaps[gap]):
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
def _key(template: cython.int, rule: Any) -> uint64_t:
    found: cython.int = rule.found
    key: uint64_t = mix(template, found << 8)
    for name, value in rule.conditions.items():
        if isinstance(value, str):
            value = text_value(value)
        key = mix(key, value[0] if name in LABELS else value)
    return key | 1
