"""`streamseg serve`."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from streamseg.cli.report import remark
from streamseg.cli.state_options import (
    StateOptions,
    decoding_options,
    frozen_option,
    policy_options,
    state_options,
    style_options,
    user_dict_option,
)
from streamseg.daemon.addresses import Address, Listener, parse_address, parse_listener
from streamseg.daemon.guards import TOKEN_VARIABLE, check_exposure, clean_token
from streamseg.daemon.settings import Limits, Settings
from streamseg.errors import InputError
from streamseg.state.style import Style
from streamseg.store.policy import Policy
from streamseg.store.sources import is_name
from streamseg.text.decoding import read_text

if TYPE_CHECKING:
    from streamseg.daemon.states import States


def _limit(flag: str, field: str, metavar: str, text: str) -> Callable[[Any], Any]:
    default = Limits._field_defaults[field]
    kind = click.FloatRange(min=0, min_open=True) if field == "idle" else click.IntRange(min=1)
    return click.option(
        flag, field, metavar=metavar, type=kind, default=default, show_default=True, help=text
    )


@click.command()
@state_options
@click.option(
    "--listen",
    "listeners",
    metavar="[NAME=]URL",
    type=parse_listener,
    multiple=True,
    help="A text socket at tcp://HOST:PORT or unix://PATH, for the state NAME. May be repeated.",
)
@click.option("--http", metavar="HOST:PORT", type=parse_address, help="JSON and the workbench.")
@click.option("--stdin", is_flag=True, help="Answer the lines of stdin on stdout.")
@frozen_option
@user_dict_option
@style_options
@decoding_options
@policy_options
@click.option(
    "--token-file",
    metavar="FILE",
    type=click.Path(path_type=Path, readable=False),
    help=f"Ask HTTP clients for this bearer token.  [default: ${TOKEN_VARIABLE}]",
)
@click.option("--no-auth", is_flag=True, help="Let other machines in without a token.")
@click.option(
    "--allow-host",
    "hosts",
    metavar="NAME",
    multiple=True,
    help="Accept this name in the Host header, as from a proxy. May be repeated.",
)
@_limit("--max-body", "body", "BYTES", "The largest HTTP request.")
@_limit("--max-connections", "connections", "N", "Of all kinds together.")
@_limit("--max-states", "states", "N", "Make no state once the store has this many.")
@_limit("--max-loaded", "loaded", "N", "Unload idle states past this many.")
@_limit("--idle-timeout", "idle", "SECONDS", "Close idle connections, and unload idle states.")
def serve(
    origin: StateOptions,
    listeners: Sequence[Listener],
    http: Address | None,
    stdin: bool,
    frozen: bool,
    dictionaries: Sequence[Path],
    style: Style,
    encoding: str | None,
    errors: str,
    policy: Policy,
    token_file: Path | None,
    no_auth: bool,
    hosts: Sequence[str],
    **bounds: Any,
) -> None:
    """Segment and learn as a daemon, over text sockets, HTTP and stdin at once.

    An address with no host means loopback. SIGINT and SIGTERM drain, snapshot and exit.

    \b
    Examples:
      streamseg serve --state notes --http :8080
      streamseg serve --listen news=tcp://:7000 --listen news@1200=unix://index.sock
    """
    from streamseg.daemon.server import Daemon
    from streamseg.daemon.states import DEFAULT_NAME, States

    if not (listeners or http or stdin):
        raise click.UsageError("say where to serve: --listen, --http or --stdin")
    if not math.isfinite(bounds["idle"]):
        raise click.UsageError("--idle-timeout must be a number of seconds")
    token, limits = _token(token_file), Limits(**bounds)
    if not no_auth:
        try:
            check_exposure(listeners, http, token)
        except InputError as error:
            raise click.UsageError(str(error)) from None
    allowed = frozenset(re.sub(r":\d+$", "", host.lower()) for host in hosts)
    settings = Settings(listeners, http, stdin, style, encoding, errors, token, allowed, limits)
    states = States(origin.catalog(), origin.name or DEFAULT_NAME, policy, limits, frozen)
    names = [listener.state or states.own for listener in listeners]
    if http or stdin or origin.name is not None:
        names.append(states.own)
    if origin.name is None and states.own in names and states.catalog.exists(states.own):
        remark(f"Warning: the stored state {states.own} is served only with --state {states.own}")
    for name in names:
        options = _options_for(name, origin, states)
        options.check_dictionaries(not frozen and is_name(name), dictionaries)
    Daemon(settings, states, partial(_load, states, names, origin, dictionaries)).run()


def _token(path: Path | None) -> str | None:
    if path is not None:
        return clean_token(read_text(path), str(path))
    if text := os.environ.get(TOKEN_VARIABLE):
        return clean_token(text, f"${TOKEN_VARIABLE}")
    return None


def _options_for(name: str, origin: StateOptions, states: States) -> StateOptions:
    """A listener's state is resumed whatever its origin, or else made as --state would make it."""
    if name == states.own:
        return origin
    if not is_name(name):  # a starter, or NAME@POSITION
        return StateOptions(name, None, origin.store, None)
    if states.catalog.exists(name):
        return StateOptions(None, name, origin.store, None)
    return origin._replace(name=name)


def _load(
    states: States, names: Sequence[str], origin: StateOptions, dictionaries: Sequence[Path]
) -> None:
    for name in sorted(set(names), key=lambda name: (name != states.own, name)):
        options = _options_for(name, origin, states)
        if options.name is None or states.frozen:
            with options.open(learn=False, dictionaries=dictionaries) as state:
                states.settle(name, state, in_memory=name == states.own and origin.name is None)
        else:
            states.hold(options.name, options.source, options.budget)
