"""The page in a real browser, with a recording as the microphone."""

import base64
import os
import shutil
from contextlib import contextmanager

import clips
import pytest
import soundfile
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait
from service import VOSK, Service
from sounds import run_together

BROWSER, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
QUIET = (
    "--headless --disable-gpu --disable-background-networking --disable-component-update --disable-sync --no-first-run"
)
DROP = """
const files = new DataTransfer();
files.items.add(new File([Uint8Array.from(atob(arguments[0]), (c) => c.charCodeAt(0))], arguments[1]));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true }));
"""

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not (BROWSER and DRIVER), reason="needs chromium and chromedriver")]


class Page:
    def __init__(self, driver):
        self.driver = driver

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def wait_for(self, selector, text):
        WebDriverWait(self.driver, 60, 0.1).until(lambda _: text in self[selector].text)

    def drop(self, data, name):
        self.driver.execute_script(DROP, base64.b64encode(data).decode(), name)


@contextmanager
def opened(service, *flags):
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*QUIET.split(), "--use-fake-device-for-media-stream", *flags, *["--no-sandbox"] * is_root):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        driver.get(f"http://127.0.0.1:{service.port}/")
        (page := Page(driver)).wait_for("#threshold-value", "%")
        yield page


def test_the_demo_hears_the_microphone_by_keyboard_alone_and_says_when_the_server_is_gone(tmp_path):
    soundfile.write(
        voice := tmp_path / "voice.wav", run_together(1.5, "lights on", 1, "open the window", 2)[0], clips.RATE
    )
    flags = "--use-fake-ui-for-media-stream", f"--use-file-for-fake-audio-capture={voice}"
    with Service(command=("demo", "--web"), BROWSER="true") as service, opened(service, *flags) as page:
        webdriver.ActionChains(page.driver).send_keys(Keys.TAB * 4, Keys.ENTER).perform()
        page.wait_for("#results", "ACCEPTED\nlights on")
        page.wait_for("#results", "” may have been “")
        page["#threshold"].send_keys(Keys.END)
        assert "ACCEPTED" not in page["#results"].text and "below your threshold" in page["#results"].text
        loaded = page.driver.execute_script("return performance.getEntriesByType('resource').map((one) => one.name)")
        assert loaded and all(url.startswith(page.driver.current_url) for url in loaded)
        assert page.driver.get_log("browser") == []
        service.process.terminate()
        page.wait_for("#problem", "server cannot be reached")
        assert page["#listen"].text == "Start listening"


def test_files_grammars_and_faults_on_a_small_screen_with_no_microphone():
    markup = "<b>stop</b>"
    with Service("--words", clips.WORDS, command=VOSK) as service, opened(service, "--deny-permission-prompts") as page:
        screen = {"width": 320, "height": 640, "deviceScaleFactor": 2, "mobile": True}
        page.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        page["#listen"].click()
        page.wait_for("#problem", "microphone is blocked")
        page.drop(clips.path("play music").read_bytes(), "music.wav")
        page.wait_for("#results", "ACCEPTED\nplay music")
        page.drop(b"not audio", markup)
        page.wait_for("#problem", f"{markup} is not a recording")

        page["label:has([value=list])"].click()
        page["#list"].clear()
        page["#list"].send_keys("<stop>")
        page["#file"].send_keys(str(clips.path("stop")))
        page.wait_for("#results", "ACCEPTED\n<stop>")

        page["label:has([value=grammar])"].click()
        page["#grammar"].clear()
        page["#grammar"].send_keys(f"#JSGF V1.0; grammar g; public <a> = stop {{{markup}}}")
        page["#file"].send_keys(str(clips.path("stop")))
        page.wait_for("#problem", "is a ; missing?")
        page["#grammar"].send_keys(";")
        page["#file"].send_keys(str(clips.path("stop")))
        page.wait_for("#results .tags, #results", markup)
        assert page.driver.execute_script("return document.documentElement.scrollWidth") == screen["width"]
