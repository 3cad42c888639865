"""The refusals that callers tell apart. A plain StoreError is a fault of the disk."""

from streamseg.errors import InputError, StoreError


class BadName(StoreError, InputError):
    """The text cannot name a state, or a position in one."""


class NoSuchState(StoreError):
    """The store has no such state, or does not keep that position of it."""


class StateExists(StoreError):
    """The name is taken, or taken by a state of another origin."""


class StateHeld(StoreError):
    """Another writer has the state."""


class Unrelated(StoreError):
    """The states have no common ancestor."""


class Damaged(StoreError):
    """One of a state's files cannot be trusted."""
