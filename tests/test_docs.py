"""Runs the examples of the manual, page by page, in a folder that holds the files of `samples/`.

A `sh` or `python` block must succeed. A `console` or `pycon` block must also print what it shows.
A comment on the line above a block can say `<!-- not run: why -->` or `<!-- needs: module -->`.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [
    "README.md",
    "docs/models/adaptive.md",
    "docs/text.md",
    "docs/cli.md",
    "docs/conform.md",
    "docs/induce.md",
    "docs/models/lattice.md",
    "docs/integrations.md",
    "docs/models/mbdp.md",
    "docs/models/ppm.md",
    "docs/python.md",
    "docs/states.md",
    "docs/words.md",
    *sorted(page.relative_to(ROOT).as_posix() for page in ROOT.glob("docs/guides/*.md")),
]
BLOCK = re.compile(r"^(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMANDS = """
python() { "$PYTHON" "$@"; }
streamseg() { python -m streamseg "$@"; }
"""


def run_sh(script, namespace=None):
    result = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", COMMANDS + script],
        env=os.environ | {"PYTHON": sys.executable, "PYTHONPATH": str(ROOT)},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    assert result.returncode == 0, f"{script}\n{result.stderr}"
    return result.stdout


def run_console(session, namespace):
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        assert run_sh(command) == shown, command


def run_pycon(session, namespace):
    test = doctest.DocTestParser().get_doctest(session, namespace, "the page", None, 0)
    assert not doctest.DocTestRunner().run(test, clear_globs=False).failed
    namespace.update(test.globs)


RUNNERS = {"sh": run_sh, "console": run_console, "python": exec, "pycon": run_pycon}


def is_runnable(note, language):
    if note.startswith("needs: ") and not find_spec(note.removeprefix("needs: ")):
        return False
    return language in RUNNERS and not note.startswith("not run")


@pytest.fixture
def sample_folder(tmp_path, monkeypatch):
    from streamseg.integrations import jieba

    monkeypatch.chdir(shutil.copytree(ROOT / "tests/samples", tmp_path / "work"))
    yield
    jieba.use("zh")  # examples change the shared tokenizer


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(page, sample_folder):
    blocks = BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))
    examples = [(language, code) for note, language, code in blocks if is_runnable(note, language)]
    assert examples
    namespace = {}
    for language, code in examples:
        RUNNERS[language](code, namespace)
