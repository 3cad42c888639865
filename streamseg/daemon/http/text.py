"""The routes that take text: cut, feed, explain and teach."""

import re
from functools import partial

from aiohttp import web

from streamseg.daemon.errors import Refusal, to_json
from streamseg.daemon.http.bodies import respond
from streamseg.daemon.http.routes import STATE, Routes, heading
from streamseg.results import Token
from streamseg.state.state import State
from streamseg.state.style import Style

EXPLAIN_LIMIT = 100_000  # characters; each gives some 100 bytes of answer

_POSITION = re.compile(rb', "position": [0-9]+\}\n')


class TextRoutes(Routes):
    def routes(self) -> list[web.RouteDef]:
        return [
            web.post(f"{STATE}/cut", self.cut),
            web.post(f"{STATE}/feed", self.feed),
            web.post(f"{STATE}/explain", self.explain),
            web.post(f"{STATE}/teach", self.teach),
        ]

    async def cut(self, request: web.Request) -> web.Response:
        return await self._segment(request, learn=False)

    async def feed(self, request: web.Request) -> web.Response:
        return await self._segment(request, learn=True)

    async def _segment(self, request: web.Request, learn: bool) -> web.Response:
        body = await self.body(request, "lines", "search")
        lines, search = body.strings("lines"), body.get("search", bool, False)
        size = sum(map(len, lines)) + len(lines)
        async with self.worker(request) as worker:
            run = worker.change if learn else worker.read
            results, position = await run(partial(_results, lines, search, learn), size)
            worker.lines += len(lines)
            worker.characters += size
        opening = to_json(heading(worker, position)).removesuffix(b"}\n")
        return respond(b'%b, "results": %b}\n' % (opening, results))

    async def explain(self, request: web.Request) -> web.Response:
        lines = (await self.body(request, "lines")).strings("lines")
        if sum(map(len, lines)) + len(lines) > EXPLAIN_LIMIT:
            raise Refusal("too_large", f"explain takes up to {EXPLAIN_LIMIT:,} characters at once")

        def work(state: State) -> bytes:
            results = [
                _result(tokens) | {"boundaries": [gap._asdict() for gap in state.explain(line)]}
                for line, tokens in zip(lines, state.tokenize(lines), strict=True)
            ]
            return to_json(heading(worker, state.position) | {"results": results})

        async with self.worker(request) as worker:
            return respond(await worker.read(work))

    async def teach(self, request: web.Request) -> web.Response:
        sentences = (await self.body(request, "sentences")).sentences("sentences")
        return await self.change(request, lambda state: state.teach(sentences))


def _results(lines: list[str], search: bool, learn: bool, state: State) -> tuple[bytes, int]:
    """A JSON list with one result for each string, and the position after them."""
    text = "\n".join([*lines, ""])
    if lines and text.count("\n") == len(lines) and "\r" not in text:
        # The usual case takes the compiled writer, which makes no Python object for a word.
        jsonl = state.render(text, Style("jsonl", search=search), learn)
        return b"[%b]" % _POSITION.sub(b"}, ", jsonl)[:-2], state.position
    results = [_result(tokens) for tokens in state.tokenize(lines, search, learn)]
    return to_json(results).rstrip(), state.position


def _result(tokens: list[Token]) -> dict[str, list]:
    return {
        "words": [token.word for token in tokens],
        "offsets": [(token.start, token.end) for token in tokens],
    }
