"""The models, each behind the protocol in `model`, and imported only when a state needs it."""

from importlib import import_module
from typing import Any

from streamseg.errors import InputError

DEFAULT_KIND = "adaptive"
KINDS = {
    "adaptive": "adaptive.model:Adaptive",
    "lattice": "lattice.model:Lattice",
    "mbdp": "mbdp.model:Mbdp",
    "ppm": "ppm.model:Ppm",
}


def model_class(kind: str) -> Any:
    if kind not in KINDS:
        raise InputError(f"there is no model {kind!r}; choose from {', '.join(KINDS)}")
    module, name = KINDS[kind].split(":")
    return getattr(import_module(f"{__name__}.{module}"), name)


def settle_options(kind: str, given: dict[str, Any]) -> dict[str, int]:
    """Check the options for a model, and fill in its defaults."""
    known = model_class(kind).options
    for name, value in given.items():
        if name not in known:
            raise InputError(f"the {kind} model has no option {name!r}")
        _, least, greatest = known[name]
        if type(value) is not int or not least <= value <= greatest:
            raise InputError(f"{name} must be a whole number from {least} to {greatest}")
    return {name: given.get(name, default) for name, (default, _, _) in known.items()}
