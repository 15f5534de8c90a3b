"""What each confidence feature is worth: the calibration trials of the English recipe, with one left out.

Give the work folder of the bundled model's training run, or this trains it first.
"""

from pathlib import Path

import common

# isort: split
from asr import resources
from asr.cli.progress import terminal_progress
from asr.config import load_config
from asr.corpora.reading import read_corpora
from asr.jobs.workspace import open_workspace
from asr.training.calibration.figures import held_out_figures
from asr.training.pipeline import train
from asr.training.recipe import Recipe
from confidence.extraction import feature_names
from confidence.uses import Use


def main():
    parser = common.parser(__doc__)
    parser.add_argument("work", type=Path)
    given = parser.parse_args()
    recipe = load_config(Recipe, resources.config_path(Path("english")))
    utterances = read_corpora(given.speech / "train" / name for name in common.TRAINING)
    with terminal_progress() as progress, open_workspace(given.work, progress) as work:
        trials = train(work, utterances, None, recipe).trials

    weighed = feature_names({})

    def right_at_5(names):
        figures = held_out_figures(trials, weighed | {Use.ENTRY: names}, recipe.calibration.threshold)
        return 100 * float(figures.right_at_5)

    features = weighed[Use.ENTRY]
    whole = right_at_5(features)
    common.print_header("feature", "right@5 alone", "lost without it")
    for feature in features:
        common.print_row(
            feature, right_at_5([feature]), whole - right_at_5([name for name in features if name != feature])
        )
    common.print_row("all", whole, "")


if __name__ == "__main__":
    main()
