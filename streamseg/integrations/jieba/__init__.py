"""jieba's interface on streamseg: replace `import jieba` by

    from streamseg.integrations import jieba

The functions are the methods of `dt`, which starts from the "zh" starter and learns nothing.
`use` points it at another state.
"""

import logging
from typing import NoReturn

from streamseg.integrations.jieba._tokenizer import Tokenizer

__all__ = [
    "Tokenizer",
    "add_word",
    "cut",
    "cut_for_search",
    "del_word",
    "disable_parallel",
    "dt",
    "enable_parallel",
    "initialize",
    "lcut",
    "lcut_for_search",
    "load_userdict",
    "setLogLevel",
    "set_dictionary",
    "suggest_freq",
    "tokenize",
    "use",
]

dt = Tokenizer()

add_word = dt.add_word
cut = dt.cut
cut_for_search = dt.cut_for_search
del_word = dt.del_word
initialize = dt.initialize
lcut = dt.lcut
lcut_for_search = dt.lcut_for_search
load_userdict = dt.load_userdict
set_dictionary = dt.set_dictionary
suggest_freq = dt.suggest_freq
tokenize = dt.tokenize
use = dt.use

_NOT_OFFERED = {
    "posseg": "it gives no parts of speech",
    "analyse": "it extracts no keywords",
    "get_FREQ": "it keeps no table of frequencies",
    "enable_paddle": "it has its own model",
}


def setLogLevel(log_level: int | str) -> None:
    logging.getLogger("streamseg").setLevel(log_level)


def enable_parallel(processnum: int | None = None) -> None:
    """Accepted, and does nothing. `Segmenter.cut_many` is the way to use several cores."""


def disable_parallel() -> None:
    """Accepted, and does nothing."""


def _refusal(name: str) -> str:
    return f"streamseg does not offer jieba.{name}: {_NOT_OFFERED[name]}; keep jieba for that"


def __getattr__(name: str) -> NoReturn:
    if name in _NOT_OFFERED:
        raise AttributeError(_refusal(name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
