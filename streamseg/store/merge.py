"""Merging stored states.

The result is made from the join of the sources' lineages and from nothing else. So neither the
order of the sources nor an earlier merge of some of them can matter, and no run counts twice.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, reduce
from typing import NamedTuple

from streamseg.errors import InputError
from streamseg.state.state import State
from streamseg.store.catalog import Catalog
from streamseg.store.combine import Conflict, Gain, combine
from streamseg.store.errors import Damaged, NoSuchState, StateExists, Unrelated
from streamseg.store.lineage import Lineage, new_owner, point_at, position_of
from streamseg.store.manifest import Manifest
from streamseg.store.sources import Source, stored
from streamseg.store.version import Version

Loader = Callable[[str], Version]


class Merge(NamedTuple):
    position: int
    conflicts: list[Conflict]


def merge(catalog: Catalog, sources: Iterable[Source], into: str) -> Merge:
    """Merge into a new state, or into an existing one, which then keeps what it had."""
    if isinstance(sources, str):
        raise InputError("expected a list of sources, not one str")
    named = {_label(source, number): source for number, source in enumerate(sources, 1)}
    if not named:
        raise InputError("there is nothing to merge: give at least one source")
    named = dict(sorted(named.items()))
    if catalog.exists(into):
        return _merge_into_existing(catalog, named, into)
    with catalog.reporting(), catalog.locked(into), catalog.pool.growing():
        if catalog.exists(into):
            raise StateExists(f"the state {into} has just been made by another process")
        versions = _gather(catalog, named)
        budget = max(version.state.engine.model.budget for version in versions.values())
        result, conflicts = _result(catalog, list(versions.values()), budget)
        position = _next_position(versions.values())
        parent = {"kind": "merge", "source": ", ".join(named), "position": position - 1}
        manifest = Manifest.new(result.state, parent)._replace(budget=budget)
        catalog.create(into, manifest.restarted(result, position, f"merged {', '.join(named)}"))
    return Merge(position, conflicts)


def _label(source: Source, number: int) -> str:
    return f"source {number}" if isinstance(source, State) else str(source)


def _merge_into_existing(catalog: Catalog, named: dict[str, Source], into: str) -> Merge:
    with catalog.writing(into) as writer, catalog.pool.growing():
        versions = _gather(catalog, named | {into: into})
        if all(versions[into].lineage.holds(version.lineage) for version in versions.values()):
            return Merge(writer.state.position, [])
        result, conflicts = _result(catalog, list(versions.values()), writer.manifest.budget)
        writer.restart(result, _next_position(versions.values()), f"merged {', '.join(named)}")
        return Merge(writer.state.position, conflicts)


def _gather(catalog: Catalog, named: dict[str, Source]) -> dict[str, Version]:
    """Read the sources, and keep them in the pool for merges to come."""
    named = {name: _recognise(catalog, source) for name, source in named.items()}
    versions = {name: catalog.version(source) for name, source in named.items()}
    first, *others = versions
    for name in others:
        if versions[name].lineage.root != versions[first].lineage.root:
            raise Unrelated(
                f"{first} and {name} have no common ancestor that the store knows of: fork "
                "states in one store from one source, and let them learn there"
            )
    for name, source in named.items():
        catalog.share(source, versions[name])
    return versions


def _recognise(catalog: Catalog, source: Source) -> Source:
    """An exported file records no lineage, but the store may still keep what it was made from."""
    if stored(source):
        return source
    outside = catalog.version(source)
    if not catalog.pool.path(outside.point).exists():
        for name in catalog.names():
            reference = f"{name}@{outside.state.position}"
            with suppress(NoSuchState, Damaged):
                if Version.root(catalog.read(reference)).point == outside.point:
                    return reference
    return outside.state


def _next_position(versions: Iterable[Version]) -> int:
    return max(version.state.position for version in versions) + 1


def _result(
    catalog: Catalog, versions: list[Version], budget: int
) -> tuple[Version, list[Conflict]]:
    """The merged version, in the pool."""
    lineage = reduce(Lineage.join, (version.lineage for version in versions))
    for version in versions:
        if version.lineage.holds(lineage):
            return version, []
    known = {version.point: version for version in versions}
    load = cache(lambda point: known.get(point) or catalog.pool.read(point, versions[0].state.base))
    ancestor = _common_ancestor(lineage, load)
    state, conflicts = combine(ancestor.state, _gains(ancestor.lineage, lineage, load), budget)
    state.position = _next_position(versions)
    rounds = sorted({digest for version in versions for digest in version.rounds})
    result = Version(state, point_at(new_owner(), state.position), lineage, tuple(rounds))
    catalog.pool.add(result)
    return result, conflicts


def _common_ancestor(lineage: Lineage, load: Loader) -> Version:
    """The latest point from which everything else in the lineage descends."""
    origins = {run.origin for run in lineage.runs.values()}
    for point in sorted(origins, key=position_of, reverse=True):
        held = load(point).lineage
        if all(
            held.runs[name].tip in (run.tip, point)
            if name in held.runs
            else load(run.origin).lineage.holds(held)
            for name, run in lineage.runs.items()
        ):
            return load(point)
    return load(lineage.root)


def _gains(held: Lineage, lineage: Lineage, load: Loader) -> list[Gain]:
    """Each run, or rest of a run, that the ancestor does not hold."""
    names = [name for name in sorted(lineage.runs) if held.reach(name) < lineage.reach(name)]
    gains = []
    for name in names:
        run = lineage.runs[name]
        before = load(held.runs[name].tip if name in held.runs else run.origin)
        reached = [(before.lineage.reach(other), lineage.reach(other)) for other in names]
        knows = frozenset(i for i, (had, whole) in enumerate(reached) if had == whole)
        glimpsed = frozenset(i for i, (had, _) in enumerate(reached) if had >= 0)
        gains.append(Gain(before.state, load(run.tip).state, knows, glimpsed))
    return gains
