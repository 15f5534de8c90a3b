"""Make the demo's synthetic clips. Needs `pip install piper-tts huggingface_hub soundfile soxr`."""

import json
from pathlib import Path

import numpy as np
import soundfile
import soxr
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

HERE = Path(__file__).parent
VOICE = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
RATE = 16000
LISTED = ["lights on", "lights off", "open the door", "play music", "stop"]
UNLISTED = ["lights out", "open the window", "banana"]
# The tiny experiment has two takes of these and of all the above.
MORE = ["play", "shop", "rights on", "play magic", "open the drawer", "what time is it", "teeth", "spell alpha"]
MORE += ["how fine", "two", "alpha", "cheek", "billing please", "volume three"]
# One side of the manual's two dialogues, each turn with the seconds of quiet after it.
KIOSK = [("hey kiosk", 0.3), ("a large coffee", 1.5), ("yes please", 1.0)]
CALL = [("what time is it", 1.5), ("billing please", 1.5), ("four one double five", 1.5), ("the third of May", 1.5)]
TELEPHONE_RATE = 8000


def speak(voice: PiperVoice, text: str, slowness: float) -> np.ndarray:
    chunks = list(voice.synthesize(f"{text.capitalize()}.", SynthesisConfig(length_scale=slowness)))
    samples = np.concatenate([chunk.audio_float_array for chunk in chunks])
    return np.pad(0.5 * soxr.resample(samples, chunks[0].sample_rate, RATE), RATE // 5)


def speak_turns(voice: PiperVoice, turns: list[tuple[str, float]]) -> np.ndarray:
    samples = np.concatenate([np.pad(speak(voice, text, 1.1), (0, round(quiet * RATE))) for text, quiet in turns])
    return samples + np.random.default_rng(0).normal(0, 0.001, len(samples))


def write_dialogues(voice: PiperVoice) -> None:
    (folder := HERE / "dialogues").mkdir(exist_ok=True)
    soundfile.write(folder / "kiosk.ogg", speak_turns(voice, KIOSK), RATE, "OPUS")
    call = soxr.resample(speak_turns(voice, CALL), RATE, TELEPHONE_RATE)
    soundfile.write(folder / "call.ulaw", call, TELEPHONE_RATE, "ULAW", format="RAW")


def write_manifest(name: str, rows: list[tuple[str, str]]) -> None:
    (HERE / name).write_text("".join(json.dumps({"audio": audio, "text": text}) + "\n" for audio, text in rows))


def main() -> None:
    hf_hub_download("rhasspy/piper-voices", VOICE + ".json")
    voice = PiperVoice.load(hf_hub_download("rhasspy/piper-voices", VOICE))
    (HERE / "takes").mkdir(exist_ok=True)
    (HERE / "words.txt").write_text("".join(entry + "\n" for entry in LISTED))
    shown = [(f"{text.replace(' ', '-')}.wav", text) for text in LISTED + UNLISTED]
    for audio, text in shown:
        soundfile.write(HERE / audio, speak(voice, text, 1.1), RATE)
    soundfile.write(HERE / "hiss.wav", np.random.default_rng(0).normal(0, 0.02, RATE), RATE)
    write_manifest("clips.jsonl", [*shown, ("hiss.wav", "")])
    for part, slowness in (("dev", 1.0), ("test", 1.2)):
        takes = [(f"takes/{text.replace(' ', '-')}-{part}.ogg", text) for text in LISTED + UNLISTED + MORE]
        for audio, text in takes:
            soundfile.write(HERE / audio, speak(voice, text, slowness), RATE, "OPUS")
        write_manifest(f"{part}.jsonl", takes)
    write_dialogues(voice)


if __name__ == "__main__":
    main()
