import asyncio

import pytest

from streamseg import Segmenter, StoreError
from streamseg.daemon.answerer import Answerer
from streamseg.daemon.worker import Worker
from streamseg.state.style import Style
from streamseg.store.catalog import Catalog
from streamseg.store.policy import Policy
from tests.daemon.harness import encoded, stream

CHUNKS = [stream(1 + number % 4, number) for number in range(20)]


@pytest.fixture
async def worker(seed):
    catalog, policy = Catalog(), Policy(fsync="always")
    worker = Worker("s", catalog, policy, frozen=False, due=asyncio.Event())
    worker.settle(catalog.hold("s", seed, policy=policy))
    yield worker
    await worker.unload()


def ask_at_once(answer):
    return asyncio.gather(*(answer(encoded(c).decode()) for c in CHUNKS), return_exceptions=True)


async def test_waiting_chunks_share_a_journal_record_and_keep_their_own_answers(worker, seed):
    records = []
    worker.state.journal = lambda change, positions: records.append(positions)
    answers = await ask_at_once(Answerer(worker, Style()))
    segmenter = Segmenter.load(seed)
    assert answers == [encoded(" ".join(segmenter.feed(line)) for line in c) for c in CHUNKS]
    assert records == [1, sum(map(len, CHUNKS)) - 1]


async def test_a_group_that_cannot_be_journaled_fails_together(worker):
    def full(change, positions):
        raise StoreError("the disk is full")

    answer, journal = Answerer(worker, Style()), worker.state.journal
    worker.state.journal = full
    assert {type(outcome) for outcome in await ask_at_once(answer)} == {StoreError}
    worker.state.journal = journal
    assert await answer("我们\n") == "我们\n".encode()
    assert worker.state.position == 1
