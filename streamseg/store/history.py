"""The operations on a stored state's past."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from streamseg.errors import InputError
from streamseg.state.state import State
from streamseg.store import disk, jobs, journal
from streamseg.store.catalog import Catalog
from streamseg.store.errors import BadName, Damaged, NoSuchState
from streamseg.store.folder import JOURNAL, MANIFEST, PIN, SNAPSHOT, Folder
from streamseg.store.lineage import point_at
from streamseg.store.sources import Source, parse_reference


class LogEntry(NamedTuple):
    """A position that can be read, forked or rolled back to."""

    position: int
    time: int  # seconds since 1970
    event: str
    pinned: bool


class ChangedLine(NamedTuple):
    number: int  # from 1
    before: list[str]
    after: list[str]


class Diff(NamedTuple):
    """From one state to another. Gained and lost words are discovered or the user's own."""

    gained: list[str]
    lost: list[str]
    blocked: list[str]
    unblocked: list[str]
    lines: list[ChangedLine]


def fork(catalog: Catalog, source: Source, name: str, budget: int | None = None) -> None:
    catalog.hold(name, source, budget=budget, create="only").close()


def log(catalog: Catalog, name: str) -> list[LogEntry]:
    """Oldest first. A damaged state has a log too, since that is when it is needed."""
    folder = catalog.folder(name)
    with disk.reporting(f"read the state {name}"):
        listing = folder.listing()
        owner = listing.manifest.owner
        files = {
            at: (catalog.pool.path(point_at(owner, at)), "kept for a fork, merge or rollback")
            for at in catalog.pool.positions(owner)
        }
        files |= {at: (folder.file(at, SNAPSHOT), "snapshot") for at in listing.snapshots}
        with suppress(Damaged):
            if listing.journals and (head := folder.position()) > listing.saved:
                files[head] = (folder.file(listing.journals[-1], JOURNAL), "journal")
        events = {}
        for position, (path, event) in files.items():
            with suppress(FileNotFoundError):  # a writer has just pruned it
                events[position] = (int(path.stat().st_mtime), event)
    events |= {start.position: (start.time, start.event) for start in listing.manifest.starts}
    return [LogEntry(at, *events[at], at in listing.pins) for at in sorted(events)]


def snapshot(catalog: Catalog, reference: str, pin: bool) -> int:
    """Save a state as it stands, or with NAME@POSITION pin an earlier snapshot."""
    name, asked = parse_reference(reference)
    with catalog.writing(name) as writer:
        folder = writer.folder
        position = writer.state.position if asked is None else asked
        earlier = None if position == writer.state.position else folder.load(position)
        writer.snapshot()
        if pin:
            disk.replace(folder.file(position, PIN), b"")
        starts = [start.position for start in writer.manifest.starts]
        # So far only the journal or a fork may have kept it.
        if earlier and position not in starts and not folder.file(position, SNAPSHOT).exists():
            disk.replace(folder.file(position, SNAPSHOT), earlier.encode())
    return position


def unpin(catalog: Catalog, reference: str) -> None:
    name, position = parse_reference(reference)
    if position is None:
        raise BadName(f"say which position to unpin, as {name}@POSITION")
    with catalog.writing(name) as writer:
        pin = writer.folder.file(position, PIN)
        if not pin.exists():
            raise NoSuchState(f"{reference} is not pinned")
        disk.remove(pin)


def rollback(catalog: Catalog, name: str, position: int) -> int:
    """Make a state what it was at `position`, as one more change, and return its new position."""
    if type(position) is not int or position < 0:
        raise InputError(f"a position is a whole number, not {position!r}")
    event = f"rolled back to {position}"
    try:
        with catalog.writing(name) as writer, catalog.pool.growing():
            version = writer.folder.load(position)
            catalog.share(name, version)
            writer.restart(version, writer.state.position + 1, event)
            return writer.state.position
    except Damaged:
        catalog.folder(name).load(position)  # it may be the damaged one
    with catalog.reporting(), catalog.locked(name), catalog.pool.growing():
        return _salvage(catalog.folder(name), position, event)


def _salvage(folder: Folder, position: int, event: str) -> int:
    """Roll back a state that cannot be opened. Its doubtful files stay, as *.damaged."""
    version, listing = folder.load(position), folder.listing()
    unsound = [at for at in listing.snapshots if not folder.is_sound(listing, at)]
    doubtful = [folder.file(at, SNAPSHOT) for at in unsound]
    doubtful += [folder.file(at, JOURNAL) for at in listing.journals]
    furthest = max(folder.kept(listing) + listing.journals)
    for path in doubtful:
        data = path.read_bytes()
        furthest = max(furthest, journal.furthest_position(data))
        disk.replace(path.with_name(f"{path.name}.damaged"), data)
    jobs.overtake(folder.path, None)
    folder.pool.add(version)
    manifest = listing.manifest.restarted(version, furthest + 1, event)
    disk.replace(folder.path / MANIFEST, manifest.encode())
    for path in doubtful:
        disk.remove(path)
    return furthest + 1


def diff(before: State, after: State, lines: Iterable[str] = ()) -> Diff:
    if isinstance(lines, str):
        raise InputError("expected several lines, not one str")
    (had, had_blocked), (has, has_blocked) = _vocabulary(before), _vocabulary(after)
    cuts = ((before.cut(line), after.cut(line)) for line in lines)
    changed = [ChangedLine(n, old, new) for n, (old, new) in enumerate(cuts, 1) if old != new]
    blocked, unblocked = sorted(has_blocked - had_blocked), sorted(had_blocked - has_blocked)
    return Diff(sorted(has - had), sorted(had - has), blocked, unblocked, changed)


def _vocabulary(state: State) -> tuple[set[str], set[str]]:
    """The words that it has gathered, and those that it blocks."""
    listed = state.user_words()
    blocked = {entry.word for entry in listed if entry.mode == "blocked"}
    words = {entry.word for entry in listed} | {new.word for new in state.new_words()}
    return words - blocked, blocked


def delete(catalog: Catalog, name: str) -> None:
    """Remove a state and its history. Its forks go on, since what they rest on is in the pool."""
    folder = catalog.folder(name)
    folder.require()
    with catalog.reporting(), catalog.locked(name):
        with catalog.pool.growing():
            folder.require()
            grave = catalog.draft_folder(name)
            disk.remove(grave)
            disk.rename(folder.path, grave)
            disk.sync(grave.parent)
            disk.remove(grave)
        catalog.collect_garbage()
