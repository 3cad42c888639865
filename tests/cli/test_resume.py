import random
import time

import pytest

from streamseg import Store
from tests.store.support import knowledge, run, start, text, trained


class Job:
    def __init__(self, folder, count):
        self.input, self.output = folder / "in.txt", folder / "out.txt"
        self.input.write_text(text(count), "utf-8")
        Store().fork(trained(), "a")
        Store().fork("a", "calm")
        self.expected = run(self.input, "--state", "calm", "--format", "jsonl").encode()
        self.command = [self.input, "--state", "a", "--format", "jsonl", "-o", self.output]
        self.command += ["--snapshot-every", count // 7, "--resume"]

    def size(self):
        return self.output.stat().st_size if self.output.exists() else 0

    def check(self):
        assert self.output.read_bytes() == self.expected
        state, calm = Store().load("a"), Store().load("calm")
        assert (state.position, knowledge(state)) == (calm.position, knowledge(calm))


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path, 700)


def test_any_number_of_kills_ends_like_one_calm_run(tmp_path):
    job, rng, unfinished = Job(tmp_path, 80_000), random.Random(0), 0
    for ninth in range(1, 9):
        with start(*job.command) as process:
            while job.size() < len(job.expected) * ninth // 9 and process.poll() is None:
                time.sleep(0.001)
            time.sleep(rng.random() / 200)
            process.kill()
        unfinished += job.size() < len(job.expected)
    assert unfinished
    run(*job.command)
    job.check()


def test_lost_or_extra_output_is_put_right_without_learning_again(job):
    run(*job.command)
    for damaged in (job.expected, job.expected[:-1], job.expected[:9000], b"", job.expected * 2):
        job.output.write_bytes(damaged)
        run(*job.command)
        job.check()


def test_a_changed_input_or_format_is_noticed(job):
    run(*job.command)
    assert "another --format" in run(*job.command, "--search", status=1)
    job.input.write_bytes(job.input.read_bytes().replace("山".encode(), "水".encode(), 1))
    assert "has changed" in run(*job.command, status=1)
    job.check()


def test_a_state_that_moved_on_is_noticed(job):
    run(*job.command)
    Store().open("a").feed("山水")
    run(*job.command)  # finished, so there is nothing to do
    job.output.write_bytes(job.expected[:100])
    assert "the state a has changed" in run(*job.command, status=1)
    assert Store().load("a").position == 701
