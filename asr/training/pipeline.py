"""Training from start to finish."""

from collections.abc import Sequence
from dataclasses import dataclass

from asr.acoustic.model import Model
from asr.corpora.utterance import Utterance
from asr.lexicon.dictionary import Dictionary
from asr.training.acoustic_training import train_acoustics
from asr.training.calibration import HeldOutFigures, Trial, fit_decision, held_out_figures, simulate_trials
from asr.training.preparation import prepare
from asr.training.recipe import Recipe, choose_sizes
from asr.training.workspace import Workspace

_MOST_SHOWN = 30


@dataclass(frozen=True)
class Outcome:
    model: Model
    trials: list[Trial]
    figures: HeldOutFigures
    skipped: list[str]  # one line for each recording left out, with the cause
    guessed: dict[str, str]  # the words pronounced by rule

    def notes(self) -> str:
        skipped = (f"skipped {problem}" for problem in self.skipped)
        guessed = (f"pronounced by rule: {word} {phones}" for word, phones in self.guessed.items())
        return "\n".join([self.figures.summary(), *skipped, *guessed, ""])


def train(work: Workspace, utterances: Sequence[Utterance], dictionary: Dictionary | None, recipe: Recipe) -> Outcome:
    data = prepare(work, utterances, dictionary, recipe)
    sizes, say = choose_sizes(recipe, data.hours), work.progress.say
    if data.problems:
        say(skipped_report(data.problems))
    say(
        f"Training on {data.hours:.2f} hours: up to {sizes.senones} senones of {sizes.gaussians} Gaussians, "
        f"and a network {sizes.width} wide for {sizes.epochs:.3g} epochs."
    )
    trained = train_acoustics(data, recipe, sizes)
    work = trained.work.given(recipe.search, recipe.calibration.trials, recipe.calibration.longest_list)
    trials = simulate_trials(work, trained.acoustics, data.vocabulary, recipe, trained.held_out, data.held_out_noises)
    decision = fit_decision(trials, recipe.calibration.threshold)
    model = Model(trained.acoustics, data.vocabulary.units, data.vocabulary.dictionary, recipe.search, decision)
    figures = held_out_figures(trials, decision.threshold)
    return Outcome(model, trials, figures, data.problems + trained.mismatched, data.vocabulary.guessed)


def skipped_report(problems: Sequence[str]) -> str:
    more = [f"and {len(problems) - _MOST_SHOWN} more"] * (len(problems) > _MOST_SHOWN)
    return "\n  ".join([f"Skipped {len(problems)} of the recordings:", *problems[:_MOST_SHOWN], *more])
