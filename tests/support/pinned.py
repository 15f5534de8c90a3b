"""Results that a change of structure must leave as they are.

After a change that is meant to alter them, `python tests/support/pinned.py` writes them anew.
"""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import clips
import numpy as np
import toy_language

from asr import Recognizer
from asr.config import load_config
from asr.corpora.reading import read_corpora
from asr.engines.loading import load_engine
from asr.jobs.workspace import open_workspace
from asr.training.calibration.calibrating import calibrate
from asr.training.data.preparation import prepare
from asr.training.pipeline import with_held_out_aligned
from asr.training.recipe import Recipe
from confidence.decision import Judge, Tuning
from confidence.rules import BY_FUSION
from confidence.trials import Outcome
from confidence.uses import Use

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


def calibration(engine, corpus, folder):
    """The trials of training's last stage, and their fitted confidences. They move if the order of draws does.

    The model is a stored one, since a new one would differ from processor to processor.
    """
    opened, recipe = load_engine(clips.STORED / "format-2", engine), load_config(Recipe, corpus / "recipe.yaml")
    opened = replace(opened, model=replace(opened.model, templates={}))
    with open_workspace(folder / "work", toy_language.QUIET, jobs=1) as work:
        data = prepare(work, read_corpora([corpus / "train.jsonl"]), None, recipe)
        trials, fitted = calibrate(opened, with_held_out_aligned(data, opened.acoustics), recipe)
    judge = Judge(fitted, BY_FUSION, Tuning(threshold=0.7))
    summaries = {}
    for use in (Use.ENTRY, Use.SENTENCE, Use.SPOT):
        own = [trial for trial in trials if trial.use is use and trial.features]
        counts = [sum(trial.outcome is outcome for trial in own) for outcome in Outcome]
        means = [np.mean([trial.features.whole[name] for trial in own]) for name in ("fit", "length", "entropy")]
        fusion = fitted.fusions["fusion"][use]
        confidences = [
            fusion(trial.features.whole) if use is Use.SPOT else judge.confidence(trial.features, use)
            for trial in own[:20]
        ]
        summaries[use] = {
            "counts": counts,
            "means": np.round(means, 3).tolist(),
            "confidences": np.round(confidences, 3).tolist(),
        }
    return summaries


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        found = {engine: recognition(engine, folder) for engine in ENGINES}
        corpus = toy_language.write_corpus(folder)
        found |= {f"{engine} calibration": calibration(engine, corpus, folder) for engine in ENGINES}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
    PATH.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
