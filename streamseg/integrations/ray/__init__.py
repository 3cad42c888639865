"""Segment or learn from many files on Ray. It needs the extra `streamseg[ray]`.

With no address, and no Ray running in this process, each call starts a local one and stops it.
"""

from streamseg.integrations.ray.learning import learn
from streamseg.integrations.ray.segmenting import segment

__all__ = ["learn", "segment"]
