"""The examples of docs/http.md, run with curl against the daemon that the page starts."""

import re
import shutil
import subprocess

import pytest

from streamseg.daemon.errors import STATUSES
from streamseg.daemon.http.dictionary import DictionaryRoutes
from streamseg.daemon.http.server import GROUPS
from streamseg.daemon.settings import Settings
from streamseg.daemon.states import States
from streamseg.store.catalog import Catalog
from streamseg.store.policy import Policy
from tests.daemon.harness import ROOT, TIMEOUT

PAGE = (ROOT / "docs/http.md").read_text(encoding="utf-8")
# A command, and what it prints if the page shows that.
EXAMPLES = re.findall(r"^\$ (curl .*)\n(.*\n)|^(curl .*)", PAGE, re.MULTILINE)


@pytest.mark.skipif(not shutil.which("curl"), reason="there is no curl on PATH")
def test_the_examples_print_what_they_show(serve):
    daemon = serve("--state", "notes", "--http", ":0", source=None)
    for command, shown, bare in EXAMPLES:
        script = (command or f"{bare} --fail").replace("localhost:8080", daemon.places[0])
        script += " --noproxy '*'"
        output = subprocess.check_output(script, shell=True, encoding="utf-8", timeout=TIMEOUT)
        assert output == shown if shown else output, script


def test_every_route_has_an_example():
    settings = Settings()
    states = States(Catalog(), "notes", Policy(), settings.limits, frozen=False)
    groups = [DictionaryRoutes(states), *(kind(states, settings) for kind in GROUPS)]
    routes = {(route.method, route.path) for group in groups for route in group.routes()}
    routes |= {("GET", "/metrics"), ("GET", "/healthz")}
    shown = {_route(command or bare) for command, _, bare in EXAMPLES}
    assert shown == {route for route in routes if route[0] != "HEAD"}


def _route(command):
    method = "DELETE" if "-X DELETE" in command else "POST" if " -d " in command else "GET"
    path = re.search(r":8080([\w/]+)", command)[1]
    return method, re.sub(r"/states/\w+", "/states/{name}", path)


def test_every_error_is_listed():
    listed = re.findall(r"^\| (\d+) \| `(\w+)`", PAGE, re.MULTILINE)
    assert {code: int(status) for status, code in listed} == STATUSES
