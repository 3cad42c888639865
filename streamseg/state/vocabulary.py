"""The words that a state knows, as a container."""

from streamseg.state.state import State


class Vocabulary:
    """A view: it follows the state as that learns. Give it a fork to hold it still."""

    def __init__(self, state: State) -> None:
        self._state = state

    def __contains__(self, word: object) -> bool:
        """Punctuation counts too: the text rules know it, so a model need not list it."""
        if not isinstance(word, str) or not word:
            return False
        if (0, len(word)) in self._state.known_spans(word):
            return True
        return all(token.kind == "punctuation" for token in self._state.tokenize([word])[0])
