"""Refusals, each with the code and the HTTP status that a client sees."""

import json
from typing import Any

from streamseg.errors import InputError, SnapshotError, StoreError, StreamsegError
from streamseg.store.errors import Damaged, NoSuchState, StateExists, StateHeld, Unrelated

STATUSES = {
    "bad_request": 400,
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "method_not_allowed": 405,
    "timeout": 408,
    "exists": 409,
    "frozen": 409,
    "held": 409,
    "in_use": 409,
    "not_stored": 409,
    "unrelated": 409,
    "too_large": 413,
    "too_many_states": 429,
    "damaged": 500,
    "internal": 500,
    "too_many_connections": 503,
    "disk": 507,
}

_CODES = {  # the first that fits
    InputError: "bad_request",
    NoSuchState: "not_found",
    StateExists: "exists",
    StateHeld: "held",
    Unrelated: "unrelated",
    Damaged: "damaged",
    SnapshotError: "damaged",
    StoreError: "disk",
}


class Refusal(StreamsegError):
    """The daemon's own objection to a request. `code` is a key of STATUSES."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def code_of(error: StreamsegError) -> str:
    if isinstance(error, Refusal):
        return error.code
    return next((code for kind, code in _CODES.items() if isinstance(error, kind)), "internal")


def error_json(error: StreamsegError) -> bytes:
    return to_json({"error": {"code": code_of(error), "message": str(error)}})


def to_json(value: Any) -> bytes:
    """One line of UTF-8. A lone surrogate, which JSON lets a client send, goes back escaped."""
    return json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"
