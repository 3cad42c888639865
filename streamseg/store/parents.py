"""Recording where a state came from, and checking a later claim against the record."""

from pathlib import Path

from streamseg.snapshot import Document
from streamseg.starters import STARTERS
from streamseg.state.state import State
from streamseg.store.errors import StateExists
from streamseg.store.manifest import Manifest
from streamseg.store.sources import Blank, Source, load_outside, stored
from streamseg.store.version import Version


def parent_record(source: Source, position: int) -> Document:
    kind, label = _identify(source)
    return {"kind": kind, "source": label, "position": position}


def check_origin(name: str, manifest: Manifest, source: Source | None, budget: int | None) -> None:
    if source is not None and not _agrees(manifest, source):
        made_from, asked = manifest.parent["source"], _identify(source)[1]
        contrast = "which was not the same then" if asked == made_from else f"not from {asked}"
        raise StateExists(
            f"the state {name} already exists, and was made from {made_from}, {contrast}: "
            "give no source to resume it, or choose another name"
        )
    if budget not in (None, manifest.budget):
        raise StateExists(
            f"the state {name} has a budget of {manifest.budget}: fork it to give it another"
        )


def _identify(source: Source) -> tuple[str, str]:
    if isinstance(source, Blank):
        return "blank", f"an empty {source.model} model"
    if isinstance(source, State):
        return "memory", "a segmenter in memory"
    if reference := stored(source):
        return "state", reference.name
    if isinstance(source, str) and source in STARTERS:
        return "starter", source
    return "file", str(Path(source).resolve())


def _agrees(manifest: Manifest, source: Source) -> bool:
    parent = manifest.parent
    kind, label = _identify(source)
    same_name = (parent["kind"], parent["source"]) == (kind, label)
    if isinstance(source, Blank):
        return (
            parent["kind"] in ("blank", "memory")
            and source.model == manifest.model
            and source.raw <= manifest.raw
            and source.options.items() <= manifest.options.items()
        )
    if reference := stored(source):
        return same_name and reference.position in (None, parent["position"])
    # A starter goes by its name, so that an upgrade is safe; a file too, once it is gone.
    if same_name and (kind == "starter" or (kind == "file" and not Path(label).exists())):
        return True
    return Version.root(load_outside(source)).point == manifest.starts[0].point
