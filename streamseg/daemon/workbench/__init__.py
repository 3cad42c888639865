"""The workbench's files, as routes. They hold no data, so they need no token."""

from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

FOLDER = Path(__file__).parent

_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def routes() -> list[web.RouteDef]:
    """One fixed route a file, so that no part of a request ever becomes a path."""
    return [
        web.get("/" if path.name == "index.html" else f"/workbench/{path.name}", _serving(path))
        for path in sorted(FOLDER.iterdir())
        if path.suffix in _TYPES
    ]


def _serving(path: Path) -> Handler:
    content = path.read_bytes()

    async def handler(request: web.Request) -> web.Response:
        return web.Response(body=content, content_type=_TYPES[path.suffix], charset="utf-8")

    return handler
