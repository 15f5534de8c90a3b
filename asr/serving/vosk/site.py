"""The answers to plain HTTP requests, and which sites' pages may connect."""

import json
from collections.abc import Sequence
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from urllib.parse import urlsplit

from websockets.asyncio.server import ServerConnection
from websockets.datastructures import Headers
from websockets.http11 import Request, Response

from asr import resources
from asr.serving.addresses import Address, is_loopback
from asr.serving.sentences import Sentences

_PAGE = Path(__file__).parent / "page"
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
    ".wav": "audio/wav",
}
_SAFETY = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


class Site:
    """The page's files, and the check of origins."""

    def __init__(self, address: Address, sentences: Sentences, origins: Sequence[str]) -> None:
        self._is_local = is_loopback(address.host)
        self._sentences = sentences
        self._origins = {origin.lower().rstrip("/") for origin in origins}
        self._files = {"/": _PAGE / "index.html"} | {f"/{path.name}": path for path in _PAGE.iterdir()}
        self._files |= {f"/clips/{path.name}": path for path in resources.DEMO.glob("*.wav")}

    async def respond(self, socket: ServerConnection, request: Request) -> Response | None:
        """None lets a WebSocket open, at any path."""
        headers, path = request.headers, request.path.partition("?")[0]
        if "Upgrade" in headers and "websocket" in " ".join(headers.get_all("Upgrade")).lower():
            if all(self._admits(origin.lower(), headers.get_all("Host")) for origin in headers.get_all("Origin")):
                return None
            return socket.respond(HTTPStatus.FORBIDDEN, "A page of another origin needs --allow-origin.\n")
        if path == "/settings.json":
            threshold = (await self._sentences.loaded()).commands.judge.tuning.threshold
            settings = {"threshold": threshold, "has_sentences": self._sentences.has_own}
            return _response(json.dumps(settings).encode(), "application/json")
        if (file := self._files.get(path)) and file.suffix in _TYPES:
            return _response(file.read_bytes(), _TYPES[file.suffix])
        return socket.respond(HTTPStatus.NOT_FOUND, "Not found.\n")

    def _admits(self, origin: str, hosts: list[str]) -> bool:
        """Another site can make its own name point at loopback, so there the name must be loopback's too."""
        if not self._origins.isdisjoint((origin, "*")):
            return True
        with suppress(ValueError):
            parts = urlsplit(origin)
            return [parts.netloc] == [host.lower() for host in hosts] and (
                is_loopback(parts.hostname) or not self._is_local
            )
        return False


def _response(body: bytes, kind: str) -> Response:
    headers = Headers({"Content-Type": kind, "Content-Length": str(len(body)), "Connection": "close"} | _SAFETY)
    return Response(HTTPStatus.OK.value, HTTPStatus.OK.phrase, headers, body)
