"""Train on an4, arabic and mandarin with the command a user would run."""

import subprocess
import tempfile
import time
from pathlib import Path

import common

# isort: split
import jiwer
from scoring import figures

from asr import Recognizer, resources


def train(folder, name, *arguments):
    start = time.perf_counter()
    subprocess.run(common.sayso("train", *arguments, "--output", folder / name), check=True, capture_output=True)
    return folder / name, round(time.perf_counter() - start)


def scored(entries, rows, model, engine=None):
    recognizer = Recognizer(entries, model=model, engine=engine)
    results = (recognizer.recognize(row["audio"]) for row in rows)
    return figures(entries, rows, [(result.hypothesis, result.confidence, result.accepted) for result in results])


def an4(speech, folder):
    model, seconds = train(
        folder, "an4", speech / "eval/an4/train.jsonl", "--lexicon", speech / "eval/an4/lexicon.dict"
    )
    words = sorted({line.split()[0] for line in (model / "lexicon.dict").read_text().splitlines()})
    (folder / "loop.gram").write_text(f"#JSGF V1.0; grammar an4; public <loop> = ({' | '.join(words)})+;")
    recognizer, rows = Recognizer(grammar=folder / "loop.gram", model=model), common.trials(speech, "an4")
    heard = [recognizer.recognize(row["audio"]).hypothesis or "" for row in rows]
    common.print_row(
        "an4, a loop of its words", "word error rate", 100 * jiwer.wer([r["text"] for r in rows], heard), seconds
    )


def arabic(speech, folder):
    entries, rows = common.entries(speech, "arabic"), common.trials(speech, "arabic")
    model, seconds = train(folder, "arabic", speech / "eval/arabic/train.jsonl")
    common.print_row("arabic", "accuracy", scored(entries, rows, model)["accuracy"], seconds)
    model, seconds = train(folder, "arabic-gmm", speech / "eval/arabic/train.jsonl", "--engine", "gmm")
    common.print_row("arabic, `--engine gmm`", "accuracy", scored(entries, rows, model)["accuracy"], seconds)


def unseen(speech, folder):
    entries, rows = common.entries(speech, "arabic"), common.trials(speech, "arabic")
    kept = [entry for index, entry in enumerate(entries) if index % 4 < 3]
    fewer = [row for row in common.trials(speech, "arabic", "train") if row["text"] in kept]
    model, seconds = train(folder, "arabic-fewer", common.write_manifest(folder / "fewer.jsonl", fewer))
    found = scored(kept, rows, model)
    common.print_row("arabic, a quarter of the words unseen", "right@5", found["right@5"], seconds)
    common.print_row(
        "the same, at the model's threshold",
        "right, false accepts",
        f"{found['right']:.1f}, {found['false accepts']:.1f}",
        "",
    )


def mandarin(speech, folder):
    recipe, task = resources.config_path(Path("tonal")).read_text(), speech / "eval/mandarin"
    for name, pitch in (("with", "true"), ("without", "false")):
        (folder / "recipe.yaml").write_text(recipe.replace("pitch: true", f"pitch: {pitch}"))
        options = "--lexicon", task / "lexicon.dict", "--config", folder / "recipe.yaml"
        model, seconds = train(folder, f"mandarin-{name}", task / "train.jsonl", *options)
        found = scored(common.entries(speech, "mandarin"), common.trials(speech, "mandarin"), model)
        common.print_row(f"mandarin, tonal recipe {name} pitch", "accuracy", found["accuracy"], seconds)


def large(speech, folder):
    """One training gives both the large engine and the default one that it has taught."""
    tonal = "--lexicon", speech / "eval/mandarin/lexicon.dict", "--config", "tonal"
    for task, options in (("arabic", ()), ("mandarin", tonal)):
        corpus = speech / "eval" / task / "train.jsonl"
        model, seconds = train(folder, f"{task}-large", corpus, "--engine", "large", *options)
        for engine, label in (("large", "`--engine large`"), ("hybrid", "the default engine of that model")):
            found = scored(common.entries(speech, task), common.trials(speech, task), model, engine)
            common.print_row(f"{task}, {label}", "accuracy", found["accuracy"], seconds if engine == "large" else "")


def main():
    runs = {run.__name__: run for run in (an4, arabic, unseen, mandarin, large)}
    parser = common.parser(__doc__)
    parser.add_argument("--only", nargs="+", default=list(runs), choices=list(runs))
    given = parser.parse_args()
    common.print_header("corpus", "figure", "%", "training, s")
    with tempfile.TemporaryDirectory() as folder:
        for name in given.only:
            runs[name](given.speech, Path(folder))


if __name__ == "__main__":
    main()
