"""The architecture page, the source tree and the manual's links agree."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "streamseg"
ROWS = re.findall(r"^\| (`.*?`) \|", (ROOT / "docs/architecture.md").read_text("utf-8"), re.M)
LEVELS = {name: level for level, row in enumerate(ROWS) for name in re.findall(r"`(\w+)", row)}
# `python -m streamseg.integrations.jieba` starts a command.
UPWARD = {("integrations", "cli")}


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = (node.module or "").removeprefix("cython.cimports.")
            names = [f"{module}.{alias.name}".split(".") for alias in node.names]
            yield from (name[1] for name in names if name[0] == "streamseg" and name[1] in LEVELS)


SOURCES = [path for path in PACKAGE.rglob("*.py") if not part_of(path).startswith("__")]


def test_the_page_lists_every_part():
    assert {part_of(path) for path in SOURCES} == set(LEVELS)


def test_imports_point_one_way():
    edges = {(part_of(path), target) for path in SOURCES for target in imported_parts(path)}
    assert {edge for edge in edges if LEVELS[edge[1]] < LEVELS[edge[0]]} <= UPWARD


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *ROOT.glob("docs/**/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
