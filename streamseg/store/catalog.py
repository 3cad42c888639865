"""A store's states by name: finding, reading, creating and holding them."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Literal

from streamseg.errors import StoreError
from streamseg.snapshot import Document
from streamseg.starters import DEFAULT_STARTER, STARTERS
from streamseg.state.state import State
from streamseg.store import disk
from streamseg.store.errors import Damaged, NoSuchState, StateExists
from streamseg.store.folder import MANIFEST, Folder
from streamseg.store.locks import WriterLock
from streamseg.store.manifest import Manifest
from streamseg.store.parents import check_origin, parent_record
from streamseg.store.policy import DEFAULT_POLICY, Policy
from streamseg.store.pool import Pool
from streamseg.store.sources import Source, check_name, is_name, load_outside, stored
from streamseg.store.version import Version
from streamseg.store.writer import Writer

_PLAIN_HOLDER = (
    "which has it open. Wait for that to close it, read it with --frozen, or work on a fork"
)


def default_root() -> Path:
    if chosen := os.environ.get("STREAMSEG_STORE"):
        return Path(chosen)
    from platformdirs import user_data_path

    return user_data_path("streamseg")


class Catalog:
    """`holder` says who this process is, and what to do, to any writer that it shuts out."""

    def __init__(
        self, root: str | os.PathLike[str] | None = None, holder: str = _PLAIN_HOLDER
    ) -> None:
        self.root = (default_root() if root is None else Path(root)).expanduser().absolute()
        self.holder = holder
        self.pool = Pool(self.root)
        self._writers: dict[str, Writer] = {}

    # Reading, which takes no lock and writes nothing

    def folder(self, name: str) -> Folder:
        return Folder(self.root, check_name(name), self.pool)

    def exists(self, name: str) -> bool:
        with disk.reporting(f"read the store {self.root}"):
            return self.folder(name).path.is_dir()

    def names(self) -> list[str]:
        with disk.reporting(f"read the store {self.root}"):
            names = filter(is_name, disk.list_names(self.root / "states"))
            return [name for name in names if self.exists(name)]

    def describe(self, name: str) -> Document:
        folder, writer = self.folder(name), self._writers.get(name)
        position = writer.state.position if writer else folder.position()
        listing = folder.listing()
        manifest = listing.manifest
        return {
            "name": name,
            "model": manifest.model,
            "options": manifest.options,
            "raw": manifest.raw,
            "budget": manifest.budget,
            "position": position,
            "parent": manifest.parent,
            "pins": listing.pins,
        }

    def stamp(self, name: str) -> object:
        """A cheap value that differs whenever the state may have changed."""
        with suppress(OSError), os.scandir(self.folder(name).path) as entries:
            return sorted((e.name, e.inode(), e.stat().st_size) for e in entries)
        return object()

    def read(self, source: Source) -> State:
        """An independent copy in memory."""
        return self.version(source).state if stored(source) else load_outside(source)

    def version(self, source: Source) -> Version:
        reference = stored(source)
        if reference is None:
            return Version.root(load_outside(source))
        if writer := self._writers.get(reference.name):
            with writer.state.lock:
                if reference.position in (None, writer.state.position):
                    return writer.version()
        if not self.exists(reference.name):
            raise NoSuchState(
                f"there is no state {reference.name} in the store {self.root}, and it is neither "
                f"a starter ({', '.join(STARTERS)}) nor a path (with a / or ending in .msgpack)"
            )
        return self.folder(reference.name).load(reference.position)

    def check_origin(self, name: str, source: Source | None, budget: int | None) -> None:
        check_origin(name, self.folder(name).listing().manifest, source, budget)

    # Writing

    def hold(
        self,
        name: str,
        source: Source | None = None,
        *,
        budget: int | None = None,
        policy: Policy = DEFAULT_POLICY,
        create: bool | Literal["only"] = True,
        automatic: bool = False,
    ) -> Writer:
        """Become a state's writer, recovering it or creating it from `source`."""
        folder = self.folder(name)
        policy.check()
        if not create:
            folder.require()
        with ExitStack() as undo, self.reporting():
            if create == "only" and self.exists(name):
                raise StateExists(f"the state {name} already exists")
            undo.enter_context(self.locked(name))
            if create and not self.exists(name):
                version = self._create_from(name, source, budget)
            elif create == "only":
                raise StateExists(f"the state {name} already exists")
            else:
                self.check_origin(name, source, budget)
                version = folder.load()
            undo.callback(self._writers.pop, name, None)
            release = ExitStack()
            writer = self._writers[name] = Writer(folder, version, policy, release.close, automatic)
            release.push(undo.pop_all())
        return writer

    @contextmanager
    def writing(self, name: str) -> Iterator[Writer]:
        """This catalog's writer of an existing state, or else one held for the moment."""
        with ExitStack() as stack:
            writer = self._writers.get(name)
            writer = writer or stack.enter_context(closing(self.hold(name, create=False)))
            with writer.state.lock, self.reporting():
                yield writer

    @contextmanager
    def locked(self, name: str) -> Iterator[None]:
        """Shut out other writers, without loading the state."""
        self._prepare()
        lock = WriterLock(self.root / "locks" / check_name(name), self.holder)
        try:
            yield
        finally:
            lock.release(unlink=not self.exists(name))

    def share(self, source: Source, version: Version) -> None:
        """Put a version of `source` in the pool. Call it under `pool.growing`."""
        reference = stored(source)
        if reference and not self.pool.path(version.point).exists():
            # Were a power cut to take the source back, this point would come to mean two things.
            self.folder(reference.name).sync_journals()
        self.pool.add(version)
        if not (reference or isinstance(source, State)):  # those two are forks, and must be quick
            self.pool.verify(version)

    def create(self, name: str, manifest: Manifest) -> None:
        """Make a state appear whole. Call it under `locked` and `pool.growing`."""
        path = self.folder(name).path
        with disk.drafting(self.draft_folder(name)) as draft:
            disk.remove(draft)
            disk.make_folder(draft)
            disk.write_new(draft / MANIFEST, manifest.encode())
            disk.sync(draft / MANIFEST)
            disk.publish(draft, path)

    def draft_folder(self, name: str) -> Path:
        """Where a state stands just before it exists, and just after."""
        return self.root / "states" / f".{name}{disk.DRAFT}"

    def collect_garbage(self) -> None:
        """Empty the pool of what no state needs. An unreadable manifest might need anything."""
        with self.pool.shrinking(), suppress(Damaged):
            disk.remove_drafts(self.root / "states")
            manifests = [self.folder(name).listing().manifest for name in self.names()]
            self.pool.keep_only({name for m in manifests for name in (m.base, *m.rests_on)})

    def reporting(self) -> AbstractContextManager[None]:
        return disk.reporting(f"write to the store {self.root}")

    def _create_from(self, name: str, source: Source | None, budget: int | None) -> Version:
        source = DEFAULT_STARTER if source is None else source
        with self.pool.growing():
            version = self.version(source)
            state = version.state if budget is None else version.state.fork(budget)
            parent = parent_record(source, state.position)
            manifest = Manifest.new(state, parent)
            manifest = manifest.restarted(version, state.position, f"made from {parent['source']}")
            self.share(source, version)
            self.create(name, manifest)
        return manifest.adopt(version._replace(state=state), state.position)

    def _prepare(self) -> None:
        if (self.root / "states").is_dir() and (self.root / "locks").is_dir():
            return
        if self.root.exists() and not self.root.is_dir():
            raise StoreError(f"the store {self.root} is not a folder")
        self.root.parent.mkdir(parents=True, exist_ok=True)
        disk.ensure_folder(self.root)
        if not disk.list_names(self.root):  # a folder with other uses keeps its mode
            with suppress(PermissionError):
                self.root.chmod(0o700)
        for path in (self.pool.bases, self.pool.shared, self.root / "locks", self.root / "states"):
            disk.ensure_folder(path)
