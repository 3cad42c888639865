"""What the tests of stored states share: made-up text, a small model, and the real command."""

import random
import subprocess
import sys

from streamseg import Segmenter, snapshot

COMMAND = [sys.executable, "-m", "streamseg"]

_CHARACTERS = "天地人山水火木金土日月星风雨花草鸟鱼马牛东西南北春秋"
_seeded = random.Random(0)
WORDS = ["".join(_seeded.choices(_CHARACTERS, k=_seeded.randint(1, 3))) for _ in range(150)]


def sentences(count, seed=0, words=WORDS):
    rng = random.Random(seed)
    return [rng.choices(words, k=rng.randint(2, 9)) for _ in range(count)]


def lines(count, seed=0):
    return ["".join(sentence) for sentence in sentences(count, seed)]


def text(count, seed=0):
    return "".join(line + "\n" for line in lines(count, seed))


def trained(model="mbdp"):
    """It knows half of the words, so that there is something to learn."""
    return Segmenter.train(sentences(200, words=WORDS[:75]), model)


def knowledge(segmenter):
    """Everything that a state knows, apart from where it stands and where it came from."""
    return snapshot.pack(segmenter._state.dump() | {"position": None, "parent": None})


def files_of(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.parent.name != "locks")
    return {path: path.read_bytes() for path in files}


def run(*args, stdin="", status=0):
    done = subprocess.run(
        [*COMMAND, *map(str, args)],
        input=stdin if isinstance(stdin, bytes) else stdin.encode(),
        capture_output=True,
        timeout=120,
    )
    out, err = done.stdout.decode(), done.stderr.decode()
    assert done.returncode == status, err
    assert "Traceback" not in err
    return out if status == 0 else err


def start(*args):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*COMMAND, *map(str, args)], **pipes)


def ask(process, line):
    process.stdin.write(f"{line}\n".encode())
    process.stdin.flush()
    return process.stdout.readline().decode()
