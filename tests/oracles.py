"""Slow and obvious counterparts of the searches."""

import math
from itertools import accumulate


def segmentations(text):
    """Every way to cut the text, as tuples of words."""
    if not text:
        yield ()
    for length in range(1, len(text) + 1):
        for rest in segmentations(text[length:]):
            yield (text[:length], *rest)


def confidences(costs):
    """For each gap, how far the best path that cuts it is from the best that does not."""
    ends = {path: set(accumulate(map(len, path))) for path in costs}
    sureness = []
    for gap in range(1, len("".join(next(iter(costs))))):
        cut = min(cost for path, cost in costs.items() if gap in ends[path])
        joined = min(cost for path, cost in costs.items() if gap not in ends[path])
        sureness.append(1 / (1 + math.exp(-abs(cut - joined))))
    return sureness
