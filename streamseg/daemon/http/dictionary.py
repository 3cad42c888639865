"""A state's words as a remote dictionary for Elasticsearch's IK plugin.

IK polls with HEAD, sends back both validators, and fetches the whole list again on a 200.
It compares them ignoring case, hence a hexadecimal ETag, and reads one bare word a line.
"""

import hashlib
import time
from typing import NamedTuple

from aiohttp import web

from streamseg.daemon.http.routes import STATE
from streamseg.daemon.states import States
from streamseg.state.state import State


class Dictionary(NamedTuple):
    body: bytes
    etag: str
    modified: int  # seconds since 1970


class DictionaryRoutes:
    def __init__(self, states: States) -> None:
        self._states = states
        self._last_modified = 0

    def routes(self) -> list[web.RouteDef]:
        path = f"{STATE}/dictionary"
        return [web.get(path, self.serve, allow_head=False), web.head(path, self.serve)]

    async def serve(self, request: web.Request) -> web.Response:
        async with self._states.use(request.match_info["name"]) as worker:
            _, dictionary = await worker.derived(self._build)
        if _is_current(request, dictionary):
            response = web.Response(status=304)
        else:
            response = web.Response(
                body=dictionary.body, content_type="text/plain", charset="utf-8"
            )
        response.etag = dictionary.etag
        response.last_modified = dictionary.modified
        return response

    def _build(self, state: State) -> Dictionary:
        words = {entry.word for entry in state.user_words() if entry.mode != "blocked"}
        words.update(entry.word for entry in state.new_words())
        body = "\n".join([*sorted(words), ""]).encode(errors="replace")
        # A date counts whole seconds, and two lists made within one must not share it.
        self._last_modified = max(int(time.time()), self._last_modified + 1)
        return Dictionary(body, hashlib.sha256(body).hexdigest()[:32], self._last_modified)


def _is_current(request: web.Request, dictionary: Dictionary) -> bool:
    """The ETag decides where both are sent (RFC 9110, 13.1.3): it changes only with the words."""
    if request.if_none_match is not None:
        return any(tag.value in (dictionary.etag, "*") for tag in request.if_none_match)
    since = request.if_modified_since
    return since is not None and since.timestamp() == dictionary.modified
