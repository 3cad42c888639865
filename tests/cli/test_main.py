import os
import subprocess
import sys
from pathlib import Path

import click
import pytest

from streamseg import Store
from streamseg.cli import command


def every_command(group=command, path=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        found = group.get_command(context, name)
        yield " ".join([*path, name]), found
        if isinstance(found, click.Group):
            yield from every_command(found, (*path, name))


@pytest.fixture
def streamseg(small, pytestconfig):
    def run(*args, stdout=subprocess.PIPE, text="我们去北京\n", **environment):
        return subprocess.run(
            [sys.executable, "-m", "streamseg", *args],
            env=os.environ | {"PYTHONPATH": str(pytestconfig.rootpath)} | environment,
            input=text,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            timeout=60,
        )

    return run


def test_every_command_has_an_example_and_takes_a_store(cli):
    for name, found in every_command():
        assert f"streamseg {name}" in cli(f"{name} --help").stdout.partition("Example")[2], name
        options = [option for parameter in found.params for option in parameter.opts]
        assert isinstance(found, click.Group) or "--store" in options, name


def test_with_no_command_it_segments(streamseg):
    Path("notes").write_text("他们去北京\n", encoding="utf-8")
    assert streamseg("notes", "--from", "small.msgpack").stdout == "他们 去 北京\n"
    assert streamseg("--frozen", "--from", "small.msgpack").stdout == "我们 去 北京\n"


def test_a_mistyped_command_gets_a_suggestion(cli):
    assert "Did you mean 'train'?" in cli("trian gold.txt", status=2).stderr


def test_the_store_may_be_named_first(cli, small):
    cli("--store elsewhere fork small.msgpack kept")
    assert "kept" in cli("states --store elsewhere").stdout


def test_a_missing_file_is_bad_input(cli):
    assert "absent.txt" in cli("absent.txt", status=1).stderr


def test_text_is_utf8_in_an_ascii_locale(streamseg):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    result = streamseg("explain", "去北京", "--from", "small.msgpack", **locale)
    assert result.stdout.startswith("去 北京\n")


def test_a_closed_pipe_ends_it_quietly(streamseg):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        result = streamseg("explain", "去北京", "--from", "small.msgpack", stdout=pipe)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_one_line(streamseg):
    with Path("/dev/full").open("wb") as full:
        result = streamseg("eval", "gold.txt", "--predicted", "gold.txt", stdout=full)
    assert (result.returncode, result.stderr) == (1, "Error: No space left on device\n")


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_completion_scripts(cli, shell):
    assert f"_STREAMSEG_COMPLETE={shell}_complete" in cli(f"completion {shell}").stdout


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("tr", "train"),
        ("words bl", "block"),
        ("--frozen --sea", "--search"),
        ("train --model mb", "mbdp"),
    ],
)
def test_what_a_shell_is_offered(streamseg, typed, offered):
    line = {"COMP_WORDS": f"streamseg {typed}", "COMP_CWORD": str(len(typed.split()))}
    assert streamseg(_STREAMSEG_COMPLETE="bash_complete", **line).stdout == f"plain,{offered}\n"


@pytest.mark.parametrize("line", ["segment gold.txt -o", "eval gold.txt --mistakes"])
def test_text_never_replaces_a_snapshot(cli, small, line):
    kept = Path("small.msgpack").read_bytes()
    Path("model").write_bytes(kept)
    for name in ("small.msgpack", "model"):
        assert "names a snapshot" in cli(f"{line} {name}", status=1).stderr
        assert Path(name).read_bytes() == kept


@pytest.mark.parametrize(
    ("line", "status", "advice"),
    [
        ("states --store ''", 2, "it is empty"),
        ("--state s words list", 1, "streamseg words"),
        ("我们明天去北京", 1, "pipe it in"),
        ("help", 2, "Did you mean '--help'"),
        ("export zh -o -", 1, "name a file"),
    ],
)
def test_a_slip_gets_advice(cli, line, status, advice):
    assert advice in cli(line, status=status).stderr


def test_a_refused_edit_makes_no_state_and_removes_none(cli, small):
    cli("fork small.msgpack old")
    for name in ("old", "new"):
        cli(f"words block 的 --from small.msgpack --state {name}", status=1)
    assert [state["name"] for state in Store().states()] == ["old"]
