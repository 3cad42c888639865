"""A state's segmentation short of its rules: the paper's "generic segmenter"."""

import cython
from cython.cimports.streamseg.state.engine import Engine
from cython.cimports.streamseg.text.line import Line


@cython.ccall
def segmented(engine: Engine, text: str) -> Line:
    """The engine's own line, which lasts until the engine's next use."""
    engine.line.read(text)
    engine.decide(engine.line)
    return engine.line
