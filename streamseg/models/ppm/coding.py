"""What a symbol costs in each of the contexts that the spaces before it could make.

A cost is -ln p as an integer, by escape method D with deterministic scaling (section 3).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.stdint import int32_t, int64_t, uint32_t
from cython.cimports.streamseg.models.ppm.coding import BOUNDARY, Flags, Layout
from cython.cimports.streamseg.tables.logs import ln
from cython.cimports.streamseg.tables.tally import Stats, Tally, followers
from cython.cimports.streamseg.text.alphabet import CODE_POINTS


def lay_out(layout: cython.pointer[Layout], order: cython.int) -> cython.void:
    layout.order = order
    layout.count = 0
    length: cython.int
    bits: cython.int
    for length in range(order + 1):
        layout.first_full = layout.count
        lead: cython.int = 1 << length
        for bits in range(lead):
            if not bits & bits >> 1:
                layout.patterns[layout.count] = lead | bits
                layout.shorter[lead | bits] = lead >> 1 | bits  # 0 stands for order -1
                layout.count += 1


def code_symbol(
    grams: Tally,
    layout: cython.pointer[cython.const[Layout]],
    contexts: cython.pointer[cython.pointer[cython.const[Stats]]],
    symbol: uint32_t,
    costs: cython.pointer[int32_t],
    extended: cython.pointer[cython.pointer[cython.const[Stats]]],
) -> cython.void:
    """Set `costs` for each context, and in `extended` the contexts that end in the symbol.

    Short contexts come first, so one that escapes finds the rest of its cost ready.
    """
    is_space: cython.int = symbol == BOUNDARY
    hopeful = cython.declare(Flags)
    _expect(grams, layout, contexts, symbol, hopeful)
    costs[0] = ln(CODE_POINTS)
    i: cython.int
    for i in range(layout.count):
        pattern: cython.int = layout.patterns[i]
        if is_space and _ends_in_space(pattern):
            continue
        context: cython.pointer[cython.const[Stats]] = contexts[pattern]
        gram: cython.pointer[cython.const[Stats]] = cython.NULL
        costs[pattern] = costs[layout.shorter[pattern]]
        if context:
            gram = grams.follow(context, symbol) if hopeful[i] else cython.NULL
            if gram and gram.count:
                costs[pattern] = _prediction(context, gram.count)
            elif context.total:
                costs[pattern] += _escape(context)
        if i < layout.first_full:
            extended[2 * pattern + is_space] = gram


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _prediction(context: cython.pointer[cython.const[Stats]], c: int64_t) -> int32_t:
    """(c - 1/2) / n, or in a deterministic context 1 - 1/(6n)."""
    scale: int64_t = 6 if followers(context) == 1 else 2
    return ln(scale * context.total) - ln(scale * c - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _escape(context: cython.pointer[cython.const[Stats]]) -> int32_t:
    """d / (2n), or in a deterministic context 1/(6n)."""
    scale: int64_t = 6 if followers(context) == 1 else 2
    return ln(scale * context.total) - ln(followers(context))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _ends_in_space(pattern: cython.int) -> cython.bint:
    return pattern > 1 and pattern & 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _expect(
    grams: Tally,
    layout: cython.pointer[cython.const[Layout]],
    contexts: cython.pointer[cython.pointer[cython.const[Stats]]],
    symbol: uint32_t,
    hopeful: cython.p_char,
) -> cython.void:
    """The look-ups do not depend on each other, so their cache misses can overlap."""
    i: cython.int
    for i in range(layout.count):
        pattern: cython.int = layout.patterns[i]
        if contexts[pattern] and not (symbol == BOUNDARY and _ends_in_space(pattern)):
            hopeful[i] = grams.expect(contexts[pattern], symbol)
