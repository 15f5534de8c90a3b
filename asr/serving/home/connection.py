"""A client of Home Assistant's WebSocket API, which follows what it exposes to Assist."""

import asyncio
import itertools
import json
import logging
import os
import re
from collections.abc import AsyncIterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from asr import limits
from asr.errors import SaysoError
from asr.files import read_text
from asr.serving.home.names import Home, entity_names, place_names

TOKEN_VARIABLE = "HASS_TOKEN"
_SCHEMES = {"http": "ws", "https": "wss", "ws": "ws", "wss": "wss"}
_CHANGES = (*(f"{kind}_registry_updated" for kind in ("entity", "device", "area", "floor")), "automation_reloaded")
_NAMES_ARE_ALIASES_SINCE = (2026, 4)
_ANSWER_SECONDS = 30
_SETTLE_SECONDS = 0.5  # changes come in bursts
_REFRESH_SECONDS = 60  # entities outside the registry change without an event
_RETRY_SECONDS = (1, 2, 5, 10, 30)
_LARGEST_MESSAGE = 64 << 20
_log = logging.getLogger("sayso")


class BadToken(SaysoError):
    """The error for a token that Home Assistant refuses."""


class UnknownCommand(SaysoError):
    """The error for a command that this Home Assistant does not have."""


class HomeAssistant:
    """A client of one Home Assistant instance."""

    def __init__(self, url: str, token_file: Path | None) -> None:
        try:
            parts = urlsplit(url)
        except ValueError:
            parts = urlsplit("")
        if parts.scheme not in _SCHEMES or not parts.hostname or "@" in parts.netloc or parts.query:
            raise SaysoError("--home-assistant must read http://HOST:PORT, with no password or token in it")
        path = parts.path.rstrip("/")
        self._url = f"{_SCHEMES[parts.scheme]}://{parts.netloc}{path}" + "/api/websocket" * (
            not path.endswith("websocket")
        )
        given = read_text(token_file, limits.CONFIG_BYTES) if token_file else os.environ.get(TOKEN_VARIABLE, "")
        self._token = given.strip()
        if not self._token:
            raise SaysoError(f"--home-assistant needs a long-lived access token, in ${TOKEN_VARIABLE} or --token-file")

    async def follow(self) -> AsyncIterator[Home | None]:
        """The home now, and after every change; None after each failure.

        It connects again for as long as it takes, unless its very first answer is that the token is wrong.
        """
        failures, has_worked = 0, False
        while True:
            try:
                async with connect(self._url, max_size=_LARGEST_MESSAGE, proxy=None) as socket:
                    session = _Session(socket)
                    await session.open(self._token)
                    while True:
                        yield await session.home()
                        failures, has_worked = 0, True
                        await session.wait_for_a_change()
            except (
                OSError,
                WebSocketException,
                SaysoError,
                ValueError,
                LookupError,
                TypeError,
                AttributeError,
            ) as error:
                message = f"{self._url}: {error or type(error).__name__}".replace(self._token, "(the token)")
                if isinstance(error, BadToken) and not has_worked:
                    raise SaysoError(message) from None
                pause = _RETRY_SECONDS[min(failures, len(_RETRY_SECONDS) - 1)]
                _log.warning("%s; trying again in %d s", message, pause)
                failures += 1
                yield None
                await asyncio.sleep(pause)


class _Session:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._ids = itertools.count(1)
        self._has_changed = False
        self._is_legacy = False

    async def open(self, token: str) -> None:
        await self._receive()
        await self._socket.send(json.dumps({"type": "auth", "access_token": token}))
        if (answer := await self._receive())["type"] != "auth_ok":
            raise BadToken("Home Assistant refused the token")
        if version := re.match(r"(\d+)\.(\d+)", answer.get("ha_version", "")):
            self._is_legacy = tuple(map(int, version.groups())) < _NAMES_ARE_ALIASES_SINCE
        for event in _CHANGES:
            await self._ask("subscribe_events", event_type=event)

    async def home(self) -> Home:
        self._has_changed = False
        settings = (await self._ask("homeassistant/expose_entity/list"))["exposed_entities"]
        exposed = {entity for entity, assistants in settings.items() if assistants.get("conversation")}
        entries = await self._ask("config/entity_registry/get_entries", entity_ids=sorted(exposed))
        states = [state for state in await self._ask("get_states") if state["entity_id"] in exposed]
        devices = {device["id"]: device for device in await self._ask_if_known("config/device_registry/list") or ()}
        names = set()
        for state in states:
            names.update(entity_names(state, entries.get(state["entity_id"]), devices, self._is_legacy))
        for kind in ("area", "floor"):
            for entry in await self._ask(f"config/{kind}_registry/list"):
                names.update(place_names(kind, entry))
        domains = frozenset(state["entity_id"].partition(".")[0] for state in states)
        triggers = (await self._ask_if_known("conversation/sentences/list") or {}).get("trigger_sentences", ())
        return Home(tuple(sorted(names, key=repr)), domains, tuple(sorted(set(triggers))))

    async def wait_for_a_change(self) -> None:
        with suppress(TimeoutError):
            if not self._has_changed:
                await self._receive(_REFRESH_SECONDS)
        await asyncio.sleep(_SETTLE_SECONDS)

    async def _ask_if_known(self, kind: str) -> Any:
        """None from a Home Assistant that is too old for the command."""
        with suppress(UnknownCommand):
            return await self._ask(kind)
        return None

    async def _ask(self, kind: str, **fields: Any) -> Any:
        number = next(self._ids)
        await self._socket.send(json.dumps({"id": number, "type": kind, **fields}))
        while (answer := await self._receive())["type"] != "result" or answer["id"] != number:
            self._has_changed = True
        if not answer["success"] and answer["error"].get("code") == "unknown_command":
            raise UnknownCommand(f"{kind} is unknown there; Home Assistant needs an update")
        if not answer["success"]:
            raise SaysoError(f"{kind} was refused ({answer['error']['message']}); the token must be an administrator's")
        return answer["result"]

    async def _receive(self, seconds: float = _ANSWER_SECONDS) -> Any:
        return json.loads(await asyncio.wait_for(self._socket.recv(), seconds))
