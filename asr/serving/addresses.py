"""Where a service listens."""

import ipaddress
import socket
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlsplit

from asr.errors import SaysoError

WYOMING, VOSK = "tcp", "ws"


class Address(NamedTuple):
    """A URI's parts. The scheme names the protocol."""

    scheme: str
    host: str
    port: int

    @classmethod
    def parse(cls, uri: str, flag: str, *schemes: str) -> "Address":
        with suppress(ValueError):
            parts = urlsplit(uri)
            if parts.scheme in schemes and parts.hostname and parts.port is not None:
                return cls(parts.scheme, parts.hostname, parts.port)
        raise SaysoError(f"{flag} must read {' or '.join(f'{scheme}://HOST:PORT' for scheme in schemes)}, not {uri!r}")

    def __str__(self) -> str:
        return f"{self.scheme}://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"

    def as_bound(self, sockets: Iterable[socket.socket]) -> "Address":
        host, port = next(iter(sockets)).getsockname()[:2]
        return self._replace(host=host, port=port)


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host or "").is_loopback
    return host == "localhost"
