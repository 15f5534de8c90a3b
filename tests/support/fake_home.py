"""A stand-in for Home Assistant's WebSocket API, on loopback. The messages are those of version 2026.12."""

import json
import threading
from contextlib import contextmanager, suppress

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

TOKEN = "secret-token"


class FakeHome:
    """`entities` gives each exposed entity's name. An entity's entry in the registry is made from it, unless given."""

    def __init__(self, entities, areas=(), floors=(), triggers=()):
        self.entities, self.areas, self.floors, self.triggers = dict(entities), areas, floors, list(triggers)
        self.hidden, self.entries, self.devices = {}, {}, []
        self.version = "2026.12.2"
        self._sockets = []

    @contextmanager
    def running(self):
        """Its URL."""
        with serve(self._talk, "127.0.0.1", 0) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            yield f"http://127.0.0.1:{server.socket.getsockname()[1]}"

    def announce_a_change(self):
        self._sockets[-1].send(json.dumps({"id": 1, "type": "event", "event": {}}))

    def _talk(self, websocket):
        with suppress(ConnectionClosed):
            websocket.send(json.dumps({"type": "auth_required", "ha_version": self.version}))
            is_known = json.loads(websocket.recv())["access_token"] == TOKEN
            websocket.send(json.dumps({"type": "auth_ok" if is_known else "auth_invalid", "ha_version": self.version}))
            self._sockets.append(websocket)
            for asked in map(json.loads, websocket):
                result = self._results()[asked["type"]]
                websocket.send(json.dumps({"id": asked["id"], "type": "result", "success": True, "result": result}))

    def _results(self):
        entries = {
            entity: {"name": None, "original_name": name, "aliases": [None], "device_id": None, "next_name_part": None}
            for entity, name in self.entities.items()
        }
        return {
            "subscribe_events": None,
            "homeassistant/expose_entity/list": {
                "exposed_entities": {entity: {"conversation": True} for entity in self.entities}
            },
            "config/entity_registry/get_entries": entries | self.entries,
            "config/device_registry/list": self.devices,
            "get_states": [
                {"entity_id": entity, "attributes": {"friendly_name": name}}
                for entity, name in (self.entities | self.hidden).items()
            ],
            "config/area_registry/list": [{"name": name, "aliases": []} for name in self.areas],
            "config/floor_registry/list": [{"name": name, "aliases": []} for name in self.floors],
            "conversation/sentences/list": {"trigger_sentences": self.triggers},
        }
