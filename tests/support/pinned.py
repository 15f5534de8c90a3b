"""Results that a change of structure must leave as they are.

After a change that is meant to alter them, `python tests/support/pinned.py` writes them anew.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import clips
import numpy as np
import toy_language

from asr import Recognizer

PATH = clips.STORED / "pinned.json"
ENGINES = ("hybrid", "gmm")
SAID = ("lights on", "lights out", "open the window", "play magic", "stop", "what time is it")
PHRASE = "open the window"
GRAMMARS = {
    "words": "#JSGF V1.0; grammar g; public <a> = (lights (on | off) | open the (door | window) | stop)+;",
    "tags": "#JSGF V1.0; grammar g; public <a> = [please] (lights (on {1} | off {0}) | open [the] window {w});",
    "keywords": "#ABNF 1.0;\nlanguage en; root $a; $a = $GARBAGE (window | music | time) $GARBAGE;",
}


def summary(result):
    return {
        "hypothesis": result.hypothesis,
        "reason": result.reason,
        "confidence": result.confidence,
        "times": [result.start, *(word.end for word in result.words), result.end],
        "others": [one.confidence for one in (*result.words, *result.alternatives)],
        "measures": [round(value, 4) for value in result.measures.values()],
    }


def streamed(stream):
    speech = np.concatenate([np.pad(clips.samples(text), clips.RATE // 3) for text in SAID[::-1]])
    audio = speech + np.random.default_rng(0).normal(0, 0.002, len(speech))
    return stream.feed(audio) + stream.finish()


def recognition(engine, folder):
    """The bundled model on files, grammars, streams and spotting."""
    listed = Recognizer(clips.WORDS.read_text().splitlines(), engine=engine)
    long_list = listed.with_list([*SAID[::2], *(f"channel {number}" for number in range(150))])
    found = {
        "files": [listed.recognize(clips.path(text), nbest=3, measures="all") for text in SAID],
        "long list": [long_list.recognize(clips.path(text)) for text in SAID],
        "stream": streamed(listed.stream()),
        "spotting": streamed(listed.with_list([PHRASE, "lights on"]).stream(spot=True)),
        "wake phrase": streamed(listed.stream(wake=PHRASE)),
    }
    for name, text in GRAMMARS.items():
        (folder / "g.gram").write_text(text)
        recognizer = Recognizer(grammar=folder / "g.gram", engine=engine, judge="tags" if name == "tags" else "words")
        found[name] = [recognizer.recognize(clips.path(text)) for text in SAID]
    return {name: list(map(summary, results)) for name, results in found.items()}


def calibration(corpus, folder):
    """The knots and biases that a small training fits. They move if a simulator draws in another order."""
    arguments = *toy_language.train_command(corpus, folder / "model"), "--engine", "gmm", "--jobs", 1
    subprocess.run([sys.executable, "-m", "asr", *map(str, arguments)], check=True, capture_output=True)
    fusions = json.loads((folder / "model/calibration.gmm.json").read_text())["fusions"]["fusion"]
    return {
        use: {"bias": [fusion["bias"]]} | {name: curve["knots"] for name, curve in fusion["curves"].items()}
        for use, fusion in fusions.items()
    }


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        found = {engine: recognition(engine, folder) for engine in ENGINES}
        found["calibration"] = calibration(toy_language.write_corpus(folder), folder)
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
    PATH.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
