"""The words that a state knows, as a container."""

from streamseg.state.state import State


class Vocabulary:
    """A view: it follows the state as that learns. Give it a fork to hold it still."""

    def __init__(self, state: State) -> None:
        self._state = state

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and (0, len(word)) in self._state.known_spans(word)
