"""What each cue of the fusion is worth: the calibration trials of the English recipe, with one cue left out.

Give the work folder of the bundled model's training run, or this trains it first.
"""

from pathlib import Path

import common

# isort: split
from asr import resources
from asr.cli.progress import terminal_progress
from asr.config import load_config
from asr.corpora.folders import read_corpora
from asr.decoding.cues import FUSED
from asr.jobs.workspace import open_workspace
from asr.training.calibration.stage import held_out_figures
from asr.training.pipeline import train
from asr.training.recipe import Recipe


def main():
    parser = common.parser(__doc__)
    parser.add_argument("work", type=Path)
    given = parser.parse_args()
    recipe = load_config(Recipe, resources.config_path(Path("english")))
    utterances = read_corpora(given.speech / "train" / name for name in ("read.jsonl", "words.jsonl", "noise"))
    with terminal_progress() as progress, open_workspace(given.work, progress) as work:
        trials = train(work, utterances, None, recipe).trials

    def right_at_5(names):
        return 100 * float(held_out_figures(trials, recipe.calibration.threshold, names).right_at_5)

    whole = right_at_5(FUSED)
    common.print_header("cue", "right@5 alone", "lost without it")
    for cue in FUSED:
        common.print_row(cue, right_at_5([cue]), whole - right_at_5([name for name in FUSED if name != cue]))
    common.print_row("all", whole, "")


if __name__ == "__main__":
    main()
