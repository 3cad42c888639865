"""The lattice: every candidate word of a line, with its class and its class model's cost.

Gaps are visited from left to right. Words that are looked up are offered from their start. Words
that are made up, of which there are many, are offered at their end, when the others have set a
cost to beat. No word starts or ends at a forced join, or covers a forced cut.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import uint16_t, uint32_t, uint64_t
from cython.cimports.streamseg.models.lattice.classes import (
    CLASS_LIST,
    CLASSES,
    DERIVED,
    EDGE,
    FACTOID,
    FIXED,
    LEXICAL,
    LEXICON,
    LONGEST_SPELLED,
    MAX_COST,
    MEMORY,
    NEW,
    SPELLED,
    WORD_LIST,
    Word,
)
from cython.cimports.streamseg.models.lattice.factoids import Parse, advance, begin
from cython.cimports.streamseg.models.lattice.lexicon import Reading
from cython.cimports.streamseg.models.lattice.memory import CLASS_MASK, Memory
from cython.cimports.streamseg.models.lattice.morphology import LONGEST_DERIVED, Derivation
from cython.cimports.streamseg.models.lattice.search import (
    LEAST_STEP,
    WIDTH,
    Column,
    columns_of,
    extend,
    open_lattice,
    prune,
)
from cython.cimports.streamseg.models.lattice.spelling import ALONE, FIRST, LAST, MIDDLE, Letter
from cython.cimports.streamseg.models.lattice.tables import Tables
from cython.cimports.streamseg.tables.trie import ROOT
from cython.cimports.streamseg.text.alphabet import SPACE
from cython.cimports.streamseg.text.line import (
    NAT,
    Line,
    length_bit,
    may_cut,
)

_SOFT_COST = cython.declare(cython.int, 4 * NAT)  # of a user's word, as a new word
_UNKNOWN_COST = cython.declare(cython.int, 30 * NAT)  # of what no class can spell


def build_lattice(tables: Tables, memory: Memory, line: Line) -> cython.int:
    columns: cython.pointer[Column] = open_lattice(line)
    letters = cython.declare(Letter[LONGEST_SPELLED])  # those of the latest symbols, as a ring
    floor: cython.int = 0  # the last forced cut
    ceiling: cython.int = 0  # and the next
    last: cython.int = 0  # the last gap that may be cut
    end: cython.int
    for end in range(1, line.size + 1):
        start: cython.int = end - 1
        if start == ceiling:
            floor, ceiling = start, line.phrase_end(start)
        line.known[start] = 0
        if columns[start].size:
            last = start
            _offer_lexicon(tables, memory, line, start, ceiling)
            _offer_remembered(tables, memory, line, start, ceiling)
            _offer_factoids(tables, memory, line, start, ceiling)
        tables.spelling.read(
            line.shapes[start - 1], line.shapes[start], letters + start % LONGEST_SPELLED
        )
        if not may_cut(line.gaps[end]):
            continue
        if line.kinds[start] == SPACE and last == start:
            _offer(tables, memory, line, Word(start, end, EDGE, 0, 0, LEXICAL, FIXED))
        else:
            _offer_derived(tables, memory, line, floor, end)
            _offer_spelled(tables, memory, line, floor, end, letters)
        if not columns[end].size:
            _offer(tables, memory, line, Word(last, end, NEW, _UNKNOWN_COST, 0, LEXICAL, FIXED))
        prune(columns + end)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _offer(tables: Tables, memory: Memory, line: Line, word: Word) -> cython.void:
    if may_cut(line.gaps[word.end]):
        emission: cython.int = tables.emission(cython.address(word))
        emission += memory.bias(line.symbols[word.end - 1], line.symbols[word.end])
        extend(tables.context, columns_of(line), cython.address(word), emission)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _offer_lexicon(
    tables: Tables, memory: Memory, line: Line, start: cython.int, ceiling: cython.int
) -> cython.void:
    """Offer each reading of each word, and note the words in `line.known` as possible stems."""
    node: uint32_t = ROOT
    end: cython.int
    i: cython.int
    for end in range(start + 1, ceiling + 1):
        node = tables.lexicon.trie.step(node, line.symbols[end - 1])
        for i in range(tables.lexicon.trie.value(node)):
            line.known[start] |= length_bit(end - start)
            entry: Reading = tables.lexicon.readings[tables.lexicon.first[node] + i]
            source: cython.int = LEXICON
            if entry.token < CLASSES:
                source = WORD_LIST if entry.word_class == LEXICAL else CLASS_LIST
            word: Word = Word(start, end, entry.token, entry.cost, 0, entry.word_class, source)
            _offer(tables, memory, line, word)
        if not tables.lexicon.trie.continues(node):
            break


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _offer_remembered(
    tables: Tables, memory: Memory, line: Line, start: cython.int, ceiling: cython.int
) -> cython.void:
    """The user's words and the learned ones. A learned name may also be an ordinary new word."""
    listed: uint64_t = line.listed[start]
    end: cython.int = start + 1
    while listed and end <= ceiling:
        if listed & 1:
            _offer(tables, memory, line, Word(start, end, NEW, _SOFT_COST, 0, LEXICAL, FIXED))
        listed >>= 1
        end += 1
    node: uint32_t = ROOT
    for end in range(start + 1, ceiling + 1):
        if not memory.trie.continues(node):
            break
        node = memory.trie.step(node, line.symbols[end - 1])
        value: uint16_t = memory.trie.value(node)
        if value and not line.blocked[start] & length_bit(end - start):
            known_as: cython.int = value & CLASS_MASK
            cost: cython.int = memory.cost(value)
            if known_as > NEW:
                _offer(tables, memory, line, Word(start, end, known_as, cost, 0, known_as, MEMORY))
            _offer(tables, memory, line, Word(start, end, NEW, cost, 0, min(known_as, NEW), MEMORY))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _offer_factoids(
    tables: Tables, memory: Memory, line: Line, start: cython.int, ceiling: cython.int
) -> cython.void:
    parse: Parse = begin(start)
    while parse.end < ceiling and advance(cython.address(parse), line):
        found: cython.int = parse.word_class
        if found != LEXICAL and may_cut(line.gaps[parse.end]):
            cost: cython.int = min(tables.factoids.cost(cython.address(parse)), MAX_COST)
            _offer(tables, memory, line, Word(start, parse.end, found, cost, 0, found, FACTOID))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _offer_derived(
    tables: Tables, memory: Memory, line: Line, floor: cython.int, end: cython.int
) -> cython.void:
    start: cython.int
    for start in range(max(floor, end - LONGEST_DERIVED), end - 1):
        found: Derivation = tables.morphology.derive(line, start, end)
        if found.pattern:
            word: Word = Word(start, end, DERIVED, found.cost, 0, DERIVED, found.source)
            _offer(tables, memory, line, word)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _offer_spelled(
    tables: Tables,
    memory: Memory,
    line: Line,
    floor: cython.int,
    end: cython.int,
    letters: cython.pointer[Letter],
) -> cython.void:
    """Names and new words, spelled backwards from `end`."""
    columns: cython.pointer[Column] = columns_of(line)
    row: cython.int
    length: cython.int
    for row in range(SPELLED):
        tail: cython.int = 0
        for length in range(1, min(tables.spelling.longest[row], end - floor) + 1):
            start: cython.int = end - length
            costs: cython.p_int = letters[start % LONGEST_SPELLED].costs[row]
            cost: cython.int = tables.spelling.length_costs[row * LONGEST_SPELLED + length - 1]
            cost = min(cost + tail + costs[FIRST if length > 1 else ALONE], MAX_COST)
            tail += costs[MIDDLE if length > 1 else LAST]
            word: Word = Word(start, end, NEW + row, cost, 0, NEW + row, NEW + row)
            emission: cython.int = tables.emission(cython.address(word))
            if columns[start].best + emission + LEAST_STEP < columns[end].best + WIDTH:
                if length == 2 and word.token == NEW:
                    word.novelty = tables.novelty.score(line.symbols[start], line.symbols[end - 1])
                _offer(tables, memory, line, word)
