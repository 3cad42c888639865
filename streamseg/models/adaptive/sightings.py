# cython: infer_types=True
"""Which strings of a line could be new words, and what each occurrence adds to the evidence."""

import cython
from cython.cimports.libc.stdint import UINT32_MAX, uint32_t, uint64_t
from cython.cimports.streamseg.models.adaptive.candidates import (
    MAX_CONTEXTS,
    MAX_SYMBOLS,
    MAX_UNITS,
    NEIGHBOURS,
    Candidate,
    halve,
    hash_text,
)
from cython.cimports.streamseg.models.adaptive.chain import probability
from cython.cimports.streamseg.models.adaptive.lexicon import Lexicon
from cython.cimports.streamseg.models.adaptive.sheet import CERTAIN, SCALE, Sheet
from cython.cimports.streamseg.models.adaptive.sightings import TEMPERATURE, Sighting
from cython.cimports.streamseg.tables.buffer import Buffer
from cython.cimports.streamseg.tables.map import mix
from cython.cimports.streamseg.text.alphabet import LINK, SPACE, UNSPACED
from cython.cimports.streamseg.text.line import Line, length_bit

# How far the tagger may lean against a string before it is not worth counting. Wider limits
# cost time and table room, and gained nothing on held-out text.
_EDGE_LIMIT = cython.declare(cython.int, 5 * SCALE)
_PAIR_LIMIT = cython.declare(cython.int, 10 * SCALE)
_INSIDE_LIMIT = cython.declare(cython.int, 7 * SCALE)
_FULL_BITS = cython.declare(cython.int, 40)  # of 64; then contexts are remembered afresh


def find_sightings(
    line: Line, sheet: cython.pointer[Sheet], lexicon: Lexicon, sightings: Buffer
) -> cython.int:
    """Needs `sheet.margins`."""
    sightings.size = 0
    starts: cython.pointer[uint32_t] = sheet.slots
    count: cython.int = 0
    for unit in range(sheet.size - 1):
        # The cut after a surname says nothing against a name, however sure it is.
        named: cython.bint = lexicon.is_surname(sheet.units[unit])
        limit: cython.int = _PAIR_LIMIT + named * (CERTAIN // 2)
        starts[count] = 2 * unit + named
        count += (sheet.margins[unit] > -_EDGE_LIMIT) & (sheet.margins[unit + 1] <= limit)
    for i in range(count):
        _find_from(line, sheet, starts[i] >> 1, starts[i] & 1, sightings)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(-1, check=False)
def _find_from(
    line: Line,
    sheet: cython.pointer[Sheet],
    unit: cython.int,
    named: cython.bint,
    sightings: Buffer,
) -> cython.int:
    start = sheet.starts[unit]
    known: uint64_t = sheet.trained[start] | line.blocked[start]
    inside: cython.int = sheet.margins[unit + 1]
    if not _is_spelling(line, unit, sheet):
        return 0
    for end in range(unit + 2, min(unit + MAX_UNITS, sheet.size) + 1):
        length: cython.int = sheet.starts[end] - start
        if length > MAX_SYMBOLS or not _is_spelling(line, end - 1, sheet):
            break
        if (sheet.margins[end] > -_EDGE_LIMIT) & (not known & length_bit(length)):
            slot = cython.cast(cython.pointer[Sighting], sightings.extend(cython.sizeof(Sighting)))
            slot[0] = Sighting(unit, end, inside, hash_text(line.shapes + start, length))
        inside = max(inside, sheet.margins[end])
        if (sheet.margins[end] if named and end == unit + 2 else inside) > _INSIDE_LIMIT:
            break
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_spelling(line: Line, unit: cython.int, sheet: cython.pointer[Sheet]) -> cython.bint:
    """Whether a unit can be part of a discovered word."""
    for i in range(sheet.starts[unit], sheet.starts[unit + 1]):
        if not 0 < line.shapes[i] <= 0xFFFF:
            return False
    return sheet.kinds[unit] != SPACE and (sheet.kinds[unit] <= UNSPACED or line.alphabet.raw)


def count_sighting(
    candidate: cython.pointer[Candidate],
    sheet: cython.pointer[Sheet],
    sighting: cython.pointer[Sighting],
) -> cython.bint:
    """Add a sighting, and say whether it was evidence. One in a context met before is not, so
    repeated lines and boilerplate neither make a word nor unmake one.
    """
    before = sheet.units + sighting.start - 2
    after = sheet.units + sighting.end
    left: uint64_t = mix(candidate.hash, before[1])
    right: uint64_t = mix(~candidate.hash, after[0])
    candidate.count += candidate.count < UINT32_MAX
    if not _is_new_context(candidate, mix(mix(left, before[0]), mix(right, after[1]))):
        return False
    edges = min(sheet.margins[sighting.start], sheet.margins[sighting.end])
    candidate.units = sighting.end - sighting.start
    candidate.contexts += 1
    candidate.recent += candidate.recent < 255
    candidate.word += probability(min(edges, -sighting.inside) // TEMPERATURE)
    candidate.edges += probability(edges // TEMPERATURE)
    candidate.whole += probability(-sighting.inside // TEMPERATURE)
    candidate.left[_bucket(sheet.kinds[sighting.start - 1], left)] += 1
    candidate.right[_bucket(sheet.kinds[sighting.end], right)] += 1
    if candidate.contexts == MAX_CONTEXTS:
        halve(candidate)
    return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_new_context(candidate: cython.pointer[Candidate], context: uint64_t) -> cython.bint:
    bit: uint64_t = cython.cast(uint64_t, 1) << (context >> 58)
    if candidate.seen & bit:
        return False
    if candidate.contexts % _FULL_BITS == 0:
        candidate.seen = 0
    candidate.seen |= bit
    return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _bucket(kind: cython.int, hash: uint64_t) -> cython.int:
    return 0 if kind == SPACE or kind >= LINK else 1 + ((hash >> 32) * (NEIGHBOURS - 1) >> 32)
