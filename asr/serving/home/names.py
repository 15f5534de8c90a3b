"""The names that Assist takes for entities, areas and floors, from the entries of Home Assistant's registries."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

Entry = Mapping[str, Any]


class Name(NamedTuple):
    """One way to say an entity, area or floor, and the name that it means."""

    list: str  # name, area or floor
    said: str
    meant: str
    domain: str | None = None
    device_class: str | None = None


class Home(NamedTuple):
    """All that decides which sentences Assist understands, besides its files."""

    names: tuple[Name, ...]
    domains: frozenset[str]  # of the exposed entities
    triggers: tuple[str, ...]  # the sentences that start automations


def entity_names(state: Entry, entry: Entry | None, devices: Mapping[str, Entry], is_legacy: bool) -> list[Name]:
    """An entity in the registry is known by its aliases alone, among which null stands for its full name.

    A legacy Home Assistant always takes the name that it shows, too.
    """
    domain, _, plain = state["entity_id"].partition(".")
    attributes = state["attributes"]
    shown = str(attributes.get("friendly_name") or plain.replace("_", " "))
    aliases = entry.get("aliases", [None]) if entry else [None]
    full = _full_name(entry, devices) if entry and "next_name_part" in entry else shown
    said = _tidy([*[shown] * is_legacy, *(full if alias is None else alias for alias in aliases)])
    return [Name("name", one, said[0], domain, attributes.get("device_class")) for one in said]


def place_names(kind: str, entry: Entry) -> list[Name]:
    said = _tidy([entry["name"], *(entry.get("aliases") or ())])
    return [Name(kind, one, said[0]) for one in said]


def _full_name(entry: Entry, devices: Mapping[str, Entry]) -> str:
    """The entity's own name, after those of the devices that it leads on to."""
    parts = [entry.get("original_name") if entry.get("name") is None else entry["name"]]
    owner = entry
    for link in ("device", "parent_device"):
        if owner.get("next_name_part") != link or owner.get(f"{link}_id") not in devices:
            break
        owner = devices[owner[f"{link}_id"]]
        parts.insert(0, owner.get("name_by_user") or owner.get("name"))
    return " ".join(filter(None, parts))


def _tidy(names: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, (" ".join(name.split()) for name in names if name))))
