"""Estimates in their stored form, which `stored` reads."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from streamseg.models.lattice.classes import Sizes

NAT = Sizes.NAT


def cost(probability: ArrayLike) -> np.ndarray:
    """-log p in units of 1/NAT, and never 0, which a map could not hold."""
    nats = -np.log(np.maximum(probability, 1e-300))
    return np.clip(np.rint(NAT * nats), 1, Sizes.MAX_COST - 1).astype(np.int64)


def pack_costs(costs: ArrayLike) -> bytes:
    return np.asarray(costs, "<i2").tobytes()


def pack_keys(keys: ArrayLike) -> bytes:
    return np.asarray(keys, "<u8").tobytes()


def pack_cells(keys: ArrayLike, values: ArrayLike) -> bytes:
    return np.column_stack([np.asarray(keys, "<u8"), np.asarray(values, "<u8")]).tobytes()


def pack_map(table: Mapping[int, int]) -> bytes:
    keys = sorted(table)
    return pack_cells(keys, [table[key] for key in keys])


def text_key(text: str) -> int:
    """The key of one character, or of two."""
    return (ord(text[0]) << 32 | ord(text[1]) if len(text) == 2 else ord(text)) + 1
