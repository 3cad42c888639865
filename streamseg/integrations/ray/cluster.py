"""Starting or joining a Ray, and getting a state to its workers."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from importlib.util import find_spec
from typing import Any, NamedTuple
from unittest.mock import patch

from streamseg import snapshot
from streamseg.errors import InputError, StreamsegError
from streamseg.state.base import Base
from streamseg.state.state import State

_QUIET = {"logging_level": logging.ERROR, "log_to_driver": False}
_LOCAL_ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_worker_niceness": "0",  # by default any other busy process starves the workers
    # Despite its name, this is what keeps Ray on loopback on Linux too. Without it, Ray swaps
    # 127.0.0.1 for the address by which it would reach the internet, and listens there.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}


def require_ray() -> None:
    if not (find_spec("ray") and find_spec("pyarrow")):
        raise StreamsegError("this needs Ray: pip install 'streamseg[ray]'")


@contextmanager
def connected(address: str | None = None, workers: int | None = None) -> Iterator[Any]:
    """The `ray` module, ready for use. Ray's own failures come out as StreamsegError."""
    require_ray()
    if workers is not None and (address or type(workers) is not int or workers < 1):
        raise InputError("workers is a number of local processes, so it cannot go with an address")
    import ray

    with ExitStack() as stack:
        if not ray.is_initialized():
            stack.callback(ray.shutdown)
            if address:
                _join(ray, address)
            else:
                stack.enter_context(patch.dict(os.environ, _LOCAL_ENVIRONMENT))
                _start_local(ray, workers)
        try:
            yield ray
        except ray.exceptions.RayError as error:
            cause = str(error).strip().splitlines()[-1]
            raise StreamsegError(f"Ray could not finish the job: {cause}") from error


def _join(ray: Any, address: str) -> None:
    try:
        ray.init(address=address, **_QUIET)
    except (ConnectionError, ValueError, RuntimeError, ImportError) as error:
        raise StreamsegError(f"cannot join the Ray at {address}: {error}") from error


def _start_local(ray: Any, workers: int | None) -> None:
    """A Ray that listens on loopback alone, and contacts nothing else.

    Even with the dashboard and usage reports off, Ray starts an API server that asks the cloud
    metadata addresses where it is. No option stops that, so the server is not started.
    """
    with (
        patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False),  # read at import
        patch("ray._private.node.Node.start_api_server", _start_no_server),
    ):
        ray.init(
            address="local",
            num_cpus=workers,
            num_gpus=0,
            resources={"TPU": 0},  # finding one would ask a metadata address too
            include_dashboard=False,
            _node_ip_address="127.0.0.1",
            **_QUIET,
        )


def _start_no_server(node: Any, **_: object) -> None:
    node._webui_url = ""


class Parcel(NamedTuple):
    """A state in Ray's object store, which copies each part once to each node that needs it."""

    base: Any
    learned: Any

    @staticmethod
    def pack(ray: Any, state: State, earlier: "Parcel | None" = None) -> "Parcel":
        base = earlier.base if earlier else ray.put(snapshot.pack(state.base.document))
        return Parcel(base, ray.put(snapshot.pack(state.dump())))

    def open(self) -> State:
        """On a worker: a fork of the state, which each process unpacks only once."""
        return _unpack_state(self).fork()


@lru_cache(maxsize=1)
def _unpack_state(parcel: Parcel) -> State:
    return State.restore(_unpack_base(parcel.base), _fetch(parcel.learned))


@lru_cache(maxsize=1)
def _unpack_base(reference: Any) -> Base:
    return Base(_fetch(reference))


def _fetch(reference: Any) -> Any:
    import ray

    return snapshot.unpack(ray.get(reference))
