"""`sayso serve --home-assistant`, against a stand-in for Home Assistant."""

import asyncio
import os
import sys

import clips
import pytest
from fake_home import TOKEN, FakeHome
from service import Service, request

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="signals differ")]


def test_names_and_triggers_come_from_home_assistant_as_text_and_follow_its_changes(sayso):
    home = FakeHome({"cover.a": "[drawer] -", "cover.b": "日本"}, areas=["Hall"])
    home.hidden = {"script.hidden": "play magic"}
    said = ("open the drawer", "play magic", "billing please", "what time is it")
    with home.running() as url:
        with Service("--home-assistant", url, HASS_TOKEN=TOKEN) as service:
            assert "with 2 names and 0 sentence triggers" in service.wait_for("ready")
            assert list(map(service.transcript, said)) == ["open the [drawer] -", "", "", "what time is it"]
            home.entries["cover.a"] = {"aliases": ["chest"]}
            home.entities |= home.hidden
            home.triggers.append("billing please")
            home.announce_a_change()
            assert "with 3 names and 1 sentence triggers" in service.wait_for("ready")
            assert list(map(service.transcript, said)) == ["", "play magic", "billing please", "what time is it"]
        assert any("'日本' cannot be pronounced" in line for line in service.log)
        wrong = os.environ | {"HASS_TOKEN": "wrong-token"}
        refused = sayso("serve", "--home-assistant", url, "--uri", "tcp://127.0.0.1:0", env=wrong, status=2).stderr
    assert "refused the token" in refused and "-token" not in refused + "".join(service.log)


def test_a_folder_without_the_stock_sentences_and_a_file_that_appears_in_it(tmp_path):
    with FakeHome({"cover.a": "door"}, triggers=["billing please"]).running() as url:
        flags = "--home-assistant", url, "--grammar", tmp_path, "--no-stock-sentences"
        with Service(*flags, HASS_TOKEN=TOKEN) as service:
            service.wait_for("ready")
            assert [service.transcript(text) for text in ("open the door", "billing please")] == ["", "billing please"]
            (tmp_path / "new.yaml").write_text("intents: {Open: {data: [{sentences: ['<open> <the> {name}']}]}}")
            service.wait_for("ready")
            assert service.transcript("open the door") == "open the door"


def test_a_denied_command_gets_no_transcript_whatever_the_threshold():
    takes = [clips.take(text, "john") for text in ("do not unlock the front door", "unlock the front door")]
    with FakeHome({"lock.a": "front door"}).running() as url:
        flags = "--home-assistant", url, "--threshold", 0
        with Service(*flags, HASS_TOKEN=TOKEN) as service:
            service.wait_for("ready")
            answers = [asyncio.run(service.ask(request(take))) for take in takes]
    assert [answer.data["text"] for answer in answers] == ["", "unlock the front door"]


def test_what_needs_no_names_is_heard_while_home_assistant_is_down():
    with FakeHome({}).running() as url:
        pass
    with Service("--home-assistant", url, HASS_TOKEN=TOKEN) as service:
        assert "until Home Assistant answers" in service.wait_for("ready")
        assert service.transcript("what time is it") == "what time is it"
