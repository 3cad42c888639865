from pathlib import Path

import pytest
from click.testing import CliRunner

from streamseg.cli import command

CORPUS = "我们 去 北京\n他们 去 上海\n北京 大学 很 大\n"


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, *, stdin=None, status=0):
        result = CliRunner().invoke(command, line, input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def small(cli):
    """gold.txt, and small.msgpack trained on it."""
    Path("gold.txt").write_text(CORPUS, encoding="utf-8")
    cli("train gold.txt --model mbdp -o small.msgpack")
