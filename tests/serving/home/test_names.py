"""The names that Assist takes. The expected ones are those that Home Assistant 2026.12 itself gives."""

import pytest

from asr.serving.home.names import entity_names

STATE = {"entity_id": "light.porch", "attributes": {"friendly_name": "Old Name"}}
ENTRY = {"name": "Porch Lantern", "original_name": "Channel 1", "device_id": "relay", "next_name_part": "device"}
DEVICES = {
    "relay": {"name": "R2", "name_by_user": "Garage Relay", "next_name_part": "area"},
    "outlet": {"name": "Outlet", "next_name_part": "parent_device", "parent_device_id": "relay"},
}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"aliases": [None]}, ["Garage Relay Porch Lantern"]),
        ({"aliases": [None], "name": None}, ["Garage Relay Channel 1"]),
        ({"aliases": [None], "next_name_part": "area"}, ["Porch Lantern"]),
        ({"aliases": [None], "device_id": "outlet"}, ["Garage Relay Outlet Porch Lantern"]),
        ({"aliases": ["lantern ", None]}, ["lantern", "Garage Relay Porch Lantern"]),
        ({"aliases": ["lantern"]}, ["lantern"]),
        ({"aliases": []}, []),
    ],
)
def test_an_entity_in_the_registry_has_its_aliases_alone(changes, expected):
    assert [name.said for name in entity_names(STATE, ENTRY | changes, DEVICES, is_legacy=False)] == expected


def test_the_shown_name_counts_outside_the_registry_and_in_older_versions():
    assert [name.said for name in entity_names(STATE, None, {}, is_legacy=False)] == ["Old Name"]
    assert [name.said for name in entity_names(STATE, {"aliases": ["lamp"]}, {}, is_legacy=True)] == [
        "Old Name",
        "lamp",
    ]
