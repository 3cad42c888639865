"""The trie and the perfect hash have no Python face, so they are checked through their users."""

import random

from streamseg import Segmenter

LETTERS = [chr(0x4E00 + 7 * number) for number in range(40)]


def random_words(count, seed):
    chance = random.Random(seed)
    return {"".join(chance.choices(LETTERS, k=chance.randint(2, 5))) for _ in range(count)}


def assert_knows_exactly(segmenter, words):
    state = segmenter._state
    folded = {state.fold(word) for word in words}
    for word in words | random_words(5000, "others"):
        assert ((0, len(word)) in state.known_spans(word)) == (state.fold(word) in folded)


def test_the_trie_keeps_its_words_as_it_grows_and_shrinks():
    words = sorted(random_words(20_000, "trie"))
    segmenter = Segmenter.blank("adaptive")
    segmenter._state.edit_words(words, "soft")
    twin = segmenter.fork()
    twin._state.edit_words(words[::2], None)
    assert_knows_exactly(segmenter, set(words))
    assert_knows_exactly(twin, set(words[1::2]))


def test_the_perfect_hash_finds_every_word_and_no_other():
    words = random_words(20_000, "perfect")
    assert_knows_exactly(Segmenter.train([["好"]], words=words), words)
