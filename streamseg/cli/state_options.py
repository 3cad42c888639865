"""The options that several commands share, and opening the state that they name."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from streamseg import snapshot
from streamseg.errors import InputError
from streamseg.models import DEFAULT_KIND, KINDS, settle_options
from streamseg.starters import DEFAULT_STARTER
from streamseg.state import origins
from streamseg.state.inputs import MAX_BUDGET, MIN_BUDGET
from streamseg.state.state import State
from streamseg.state.style import FORMATS, Style
from streamseg.store.policy import DEFAULT_POLICY, FSYNC_MODES, Policy
from streamseg.store.sources import Blank, Source, load_outside, stored
from streamseg.text.decoding import ERROR_MODES, check_encoding

if TYPE_CHECKING:
    from streamseg.store.catalog import Catalog
    from streamseg.store.writer import Writer

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


class StateOptions(NamedTuple):
    source: Source | None  # from --from or --model
    name: str | None
    store: Path | None
    budget: int | None

    def catalog(self) -> Catalog:
        return open_catalog(self.store)

    def read(self) -> State:
        """A copy to use and throw away. No lock is taken, and nothing is written."""
        source = DEFAULT_STARTER if self.source is None else self.source
        if self.name is None:
            state = self.catalog().read(source) if stored(source) else load_outside(source)
            return state if self.budget is None else state.fork(self.budget)
        catalog = self.catalog()
        if self.source is None and "@" in self.name:
            return self._replace(source=self.name, name=None).read()
        if self.source is not None and not catalog.exists(self.name):
            return self._replace(name=None).read()
        catalog.check_origin(self.name, self.source, self.budget)
        return catalog.read(self.name)

    def hold(self, policy: Policy = DEFAULT_POLICY) -> Writer:
        """Become the writer of --state, creating it if need be."""
        assert self.name is not None
        return self.catalog().hold(
            self.name, self.source, budget=self.budget, policy=policy, automatic=True
        )

    def check_dictionaries(self, learn: bool, dictionaries: Iterable[Path]) -> None:
        if learn and dictionaries and self.name is not None:
            raise click.UsageError(
                "-u lasts for one run, so it cannot shape what a stored state learns. Keep the "
                f"words with `streamseg words add --state {self.name}`, or add --frozen."
            )

    @contextmanager
    def open(
        self, learn: bool = True, dictionaries: Iterable[Path] = (), policy: Policy = DEFAULT_POLICY
    ) -> Iterator[State]:
        """The state for a run. With --state and `learn`, every change to it is kept."""
        self.check_dictionaries(learn, dictionaries)
        if self.name is not None and learn:
            with closing(self.hold(policy)) as writer:
                yield writer.state
            return
        if self.name and self.source is not None and not self.catalog().exists(self.name):
            self.hold().close()
        state = self.read()
        add_dictionaries(state, dictionaries)
        yield state

    @contextmanager
    def edit(self, output: Path | None) -> Iterator[State]:
        """A state whose changes are kept: under --state, in the snapshot `output`, or both."""
        if self.name is None and output is None:
            raise click.UsageError("say where to keep the result: --state NAME or -o SNAPSHOT")
        if output is not None:
            snapshot.check_replaceable(output)
        with self._undoing_creation(), self.open() as state:
            yield state
            if output is not None:
                snapshot.write(output, origins.to_document(state))

    @contextmanager
    def _undoing_creation(self) -> Iterator[None]:
        """A refused edit leaves no state behind that was made only for it."""
        from streamseg.store import history

        new = self.name if self.name and not self.catalog().exists(self.name) else None
        try:
            yield
        except InputError:
            if new and (catalog := self.catalog()).exists(new):
                made = catalog.describe(new)
                if made["position"] == made["parent"]["position"]:
                    history.delete(catalog, new)
            raise


def open_catalog(store: Path | None) -> Catalog:
    from streamseg.store.catalog import Catalog

    show_warnings_plainly()
    return Catalog(store)


def show_warnings_plainly() -> None:
    warnings.showwarning = lambda message, *_: click.echo(f"Warning: {message}", err=True)


def add_dictionaries(state: State, paths: Iterable[Path]) -> None:
    """Add the words of -u. They are a setting of the run, so the position stays."""
    position = state.position
    for path in paths:
        from streamseg.text.dictionary import read_dictionary

        state.edit_words([entry.word for entry in read_dictionary(path)], "hard")
    state.position = position


def _together(*options: Decorator) -> Decorator:
    return lambda command: functools.reduce(lambda c, option: option(c), options[::-1], command)


def _gathered(target: str, build: Callable[..., Any], *options: Decorator) -> Decorator:
    """Options that reach a command as one argument: `build` of those that it names."""
    names = list(build.__annotations__.keys() - {"return"})

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathering(*args: Any, **given: Any) -> Any:
            value = build(**{name: given.pop(name) for name in names})
            return command(*args, **given, **{target: value})

        return _together(*options)(gathering)

    return decorate


def _state_options(
    source: str | None,
    model: str | None,
    raw: bool,
    order: int | None,
    budget: int | None,
    state: str | None,
    store: Path | None,
) -> StateOptions:
    if model is None and not raw and order is None:
        return StateOptions(source, state, store, budget)
    if source is not None:
        raise click.UsageError("--from cannot go with --model, --raw or --order")
    if model is None:
        raise click.UsageError(
            f"--raw and --order describe an empty model: add --model, such as {DEFAULT_KIND}"
        )
    options = {} if order is None else {"order": order}
    try:
        settle_options(model, options)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    return StateOptions(Blank(model, raw, options), state, store, budget)


def check_encoding_option(context: click.Context, option: click.Parameter, name: str | None) -> Any:
    try:
        return name if name is None else check_encoding(name)
    except InputError as error:
        raise click.BadParameter(str(error)) from None


def _check_store(context: click.Context, option: click.Parameter, name: str | None) -> Path | None:
    if name == "":  # an unset shell variable, which a Path would read as the current folder
        raise click.BadParameter("it is empty")
    return None if name is None else Path(name)


def _check_delimiter(context: click.Context, option: click.Parameter, delimiter: str) -> str:
    if "\n" in delimiter or "\r" in delimiter:
        raise click.BadParameter("it cannot hold a line break: each line in gives one line out")
    return delimiter


store_option = click.option(
    "--store",
    metavar="DIR",
    type=click.Path(readable=False),
    callback=_check_store,
    help="The folder of stored states.  [default: $STREAMSEG_STORE, else the user's data folder]",
)
budget_option = click.option(
    "--budget",
    metavar="N",
    type=click.IntRange(MIN_BUDGET, MAX_BUDGET),
    help="The most entries that raw text may add to a new state.",
)
state_options = _gathered(
    "origin",
    _state_options,
    click.option(
        "--from",
        "source",
        metavar="SOURCE",
        help="Start from a starter, a snapshot file, or a stored NAME or NAME@POSITION.  "
        f"[default: {DEFAULT_STARTER}]",
    ),
    click.option("--model", type=click.Choice(list(KINDS)), help="Start from an empty model."),
    click.option("--raw", is_flag=True, help="With --model: no folding and no text rules."),
    click.option("--order", metavar="N", type=int, help="With --model ppm: the context length."),
    budget_option,
    click.option(
        "--state", metavar="NAME", help="Resume this stored state, or create it, and keep changes."
    ),
    store_option,
)
style_options = _gathered(
    "style",
    Style,
    click.option(
        "-d",
        "--delimiter",
        metavar="DELIM",
        default=" ",
        callback=_check_delimiter,
        help="What goes between words, such as / or $'\\t'.  [default: a space]",
    ),
    click.option("--format", type=click.Choice(FORMATS), default="text", show_default=True),
    click.option("--search", is_flag=True, help="Add the known words inside each word."),
)
policy_options = _gathered(
    "policy",
    Policy,
    click.option(
        "--snapshot-every",
        metavar="LINES",
        type=click.IntRange(min=1),
        default=DEFAULT_POLICY.snapshot_every,
        help=f"Snapshot after this many lines.  [default: {DEFAULT_POLICY.snapshot_every}]",
    ),
    click.option(
        "--snapshot-interval",
        metavar="SECONDS",
        type=click.FloatRange(min=0, min_open=True),
        default=DEFAULT_POLICY.snapshot_interval,
        help=f"Or after this long.  [default: {DEFAULT_POLICY.snapshot_interval:g}]",
    ),
    click.option(
        "--fsync",
        type=click.Choice(FSYNC_MODES),
        default=DEFAULT_POLICY.fsync,
        show_default=True,
        help="How often the journal is forced to disk, against a power cut.",
    ),
)
frozen_option = click.option("--frozen", is_flag=True, help="Learn nothing.")
user_dict_option = click.option(
    "-u",
    "--user-dict",
    "dictionaries",
    metavar="DICT",
    multiple=True,
    type=click.Path(path_type=Path, readable=False),
    help="Keep this file's words whole, for this run. May be repeated.",
)
decoding_options = _together(
    click.option(
        "--encoding",
        metavar="NAME",
        callback=check_encoding_option,
        help="The input's encoding, such as gb18030, big5 or shift_jis.  [default: utf-8]",
    ),
    click.option(
        "--errors",
        type=click.Choice(ERROR_MODES),
        default="stop",
        show_default=True,
        help="What to do about undecodable bytes.",
    ),
)
