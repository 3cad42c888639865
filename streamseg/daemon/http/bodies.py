"""A request's JSON, checked in full before any state sees it."""

import asyncio
import json
from typing import Any, TypeVar

from aiohttp import web

from streamseg.daemon.errors import Refusal, to_json
from streamseg.daemon.settings import Limits
from streamseg.errors import InputError

T = TypeVar("T")

_KINDS = {str: "a string", bool: "true or false", int: "a whole number", list: "a list"}


class Body:
    """Every field has a fixed shape, so nothing nested more than three deep is ever accepted."""

    def __init__(self, data: bytes, fields: tuple[str, ...]) -> None:
        try:
            self._values = json.loads(data or b"{}")
        except RecursionError:
            raise InputError(
                "the body is nested too deeply: no route takes over 3 levels"
            ) from None
        except ValueError as error:
            raise InputError(f"the body is not valid JSON: {error}") from None
        takes = f"this route takes an object with {', '.join(map(json.dumps, fields))}"
        if not isinstance(self._values, dict):
            raise InputError(f"the body is not a JSON object: {takes}")
        for name in self._values.keys() - fields:
            raise InputError(f"there is no field {json.dumps(name[:40])}: {takes}")

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def get(self, name: str, kind: type[T], default: T | None = None) -> T:
        value = self._values.get(name, default)
        if type(value) is not kind:
            raise InputError(f'"{name}" must be {_KINDS[kind]}')
        return value

    def strings(self, name: str, default: list[str] | None = None) -> list[str]:
        values = self._values.get(name, default)
        if not _are_strings(values):
            raise InputError(f'"{name}" must be a list of strings')
        return values

    def sentences(self, name: str) -> list[list[str]]:
        values = self.get(name, list)
        if not all(map(_are_strings, values)):
            raise InputError(f'"{name}" must be a list of sentences, each a list of words')
        return values


def _are_strings(values: Any) -> bool:
    return type(values) is list and all(type(value) is str for value in values)


async def read_body(request: web.Request, limits: Limits, *fields: str) -> Body:
    too_large = Refusal("too_large", f"the body is over {limits.body:,} bytes (--max-body)")
    if (request.content_length or 0) > limits.body:
        raise too_large
    try:
        async with asyncio.timeout(limits.idle):
            return Body(await request.read(), fields)
    except web.HTTPRequestEntityTooLarge:
        raise too_large from None
    except TimeoutError:
        message = f"the body took over {limits.idle:g} seconds (--idle-timeout)"
        raise Refusal("timeout", message) from None
    except (web.RequestPayloadError, ConnectionError):
        raise InputError("the body was cut short, or its encoding is broken") from None


def query_number(request: web.Request, name: str, default: int) -> int:
    text = request.query.get(name, str(default))
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{name} must be a whole number, 0 or more")
    return int(text)


def respond(value: Any, status: int = 200) -> web.Response:
    """`value` as JSON. Bytes are taken to be JSON already."""
    body = value if isinstance(value, bytes) else to_json(value)
    return web.Response(body=body, status=status, content_type="application/json", charset="utf-8")
