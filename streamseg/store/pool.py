"""What a store's states share: bases, and the snapshots that forks and merges rest on."""

from collections.abc import Collection
from contextlib import AbstractContextManager
from pathlib import Path
from weakref import WeakValueDictionary

from streamseg import snapshot
from streamseg.errors import SnapshotError
from streamseg.state.base import Base
from streamseg.store import disk
from streamseg.store.errors import Damaged
from streamseg.store.lineage import is_point, position_of
from streamseg.store.locks import folder_lock
from streamseg.store.version import Version

_loaded: WeakValueDictionary[str, Base] = WeakValueDictionary()


class Pool:
    """Its files never change, and go only when no state names them."""

    def __init__(self, root: Path) -> None:
        self.bases = root / "bases"
        self.shared = root / "shared"
        self._recent: Base | None = None  # kept alive, so that reopening a state is quick

    def base(self, digest: str) -> Base:
        base = _loaded.get(digest)
        if base is None:
            path = self._base_path(digest)
            document = snapshot.read(path)
            with snapshot.validating(str(path)):
                if document["digest"] != digest:
                    raise ValueError("it is another base")
                base = Base(document)
            base.digest = digest
        self._recent = _loaded.setdefault(digest, base)
        return self._recent

    def path(self, point: str) -> Path:
        return self.shared / f"{point}.msgpack"

    def read(self, point: str, base: Base) -> Version:
        return Version.read(self.path(point), base, point)

    def positions(self, owner: str) -> list[int]:
        names = (name for name in disk.list_names(self.shared) if name.startswith(owner))
        points = (name.removesuffix(".msgpack") for name in names)
        return [position_of(point) for point in points if is_point(point)]

    def growing(self) -> AbstractContextManager[None]:
        """Hold this from before `add` until a manifest names what was added."""
        return folder_lock(self.shared, exclusive=False)

    def add(self, version: Version) -> None:
        base = version.state.base
        path = self._base_path(base.digest)
        if not path.exists():
            disk.replace(path, snapshot.encode({"digest": base.digest, **base.document}))
        self._recent = _loaded.setdefault(base.digest, base)
        if not self.path(version.point).exists():
            disk.replace(self.path(version.point), version.encode())

    def verify(self, version: Version) -> None:
        """Refuse to rest a new state on the damaged copy of something that is sound elsewhere."""
        for path in (self._base_path(version.state.base.digest), self.path(version.point)):
            try:
                snapshot.read(path)
            except SnapshotError as error:
                raise Damaged(f"{error}; move it away and try again, which makes it anew") from None

    def shrinking(self) -> AbstractContextManager[None]:
        """Hold this from before reading the manifests until after `keep_only`."""
        return folder_lock(self.shared, exclusive=True)

    def keep_only(self, names: Collection[str]) -> None:
        for folder in (self.shared, self.bases):
            disk.remove_drafts(folder)
            for path in folder.glob("*.msgpack"):
                if path.stem not in names:
                    disk.remove(path)

    def _base_path(self, digest: str) -> Path:
        return self.bases / f"{digest}.msgpack"
