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
from asr.jobs.workspace import open_workspace
from asr.training.calibration.figures import held_out_figures
from asr.training.calibration.weighed import WEIGHED
from asr.training.pipeline import train
from asr.training.recipe import Recipe


def main():
    parser = common.parser(__doc__)
    parser.add_argument("work", type=Path)
    given = parser.parse_args()
    recipe = load_config(Recipe, resources.config_path(Path("english")))
    utterances = read_corpora(given.speech / "train" / name for name in common.TRAINING)
    with terminal_progress() as progress, open_workspace(given.work, progress) as work:
        trials = train(work, utterances, None, recipe).trials

    weighed = WEIGHED["hybrid"]

    def right_at_5(names):
        figures = held_out_figures(trials, weighed | {"entry": names}, recipe.calibration.threshold)
        return 100 * float(figures.right_at_5)

    cues = weighed["entry"]
    whole = right_at_5(cues)
    common.print_header("cue", "right@5 alone", "lost without it")
    for cue in cues:
        common.print_row(cue, right_at_5([cue]), whole - right_at_5([name for name in cues if name != cue]))
    common.print_row("all", whole, "")


if __name__ == "__main__":
    main()
