from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from asr.cli.common import PATH, check_new_model, force_option, list_options, note, open_for_list

if TYPE_CHECKING:
    from asr.acoustic.model import Model
    from asr.corpora.utterance import Utterance
    from asr.decoding.decoder import Decoder

_RATES = (0.01, 0.02, 0.05, 0.1, 0.2)


@click.command("tune")
@click.argument("manifest", type=PATH)
@list_options
@click.option("--output", default="tuned-model", show_default=True, type=PATH, metavar="DIR", help="Where it goes.")
@click.option(
    "--false-accepts",
    default=0.05,
    show_default=True,
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    help="The share of unlisted clips that may be accepted.",
)
@click.option("--spot", is_flag=True, help="Set the threshold of `listen --spot` and `--wake` instead.")
@click.option(
    "--false-alarms",
    default=0.5,
    show_default=True,
    type=click.FloatRange(0, min_open=True),
    help="With --spot: how many each phrase may give in an hour.",
)
@force_option
def command(
    manifest: Path, output: Path, false_accepts: float, spot: bool, false_alarms: float, force: bool, **settings: Any
) -> None:
    """Fit the calibration and threshold to your own labelled clips.

    The manifest needs clips of listed entries, and clips of other speech and noise. The result is a copy of the model.

    \b
    Example:
      sayso tune my-clips.jsonl --words commands.txt --false-accepts 0.02 --output tuned
    """
    from asr.corpora.reading import read_corpora
    from asr.decoding.opening import open_decoder, open_model

    check_new_model(output, settings["model"], force)
    utterances = read_corpora([manifest])
    decoder = open_for_list(open_decoder, to_tune=True, **settings)
    whole = open_model(settings["model"])
    if spot:
        _tune_spotting(whole, decoder, utterances, false_alarms, output, force)
    else:
        _tune_utterances(whole, decoder, utterances, false_accepts, output, force)


def _tune_spotting(
    whole: "Model", decoder: "Decoder", utterances: list["Utterance"], rate: float, output: Path, force: bool
) -> None:
    from asr.acoustic.storage import save_model
    from asr.spotting.spotter import for_spotting
    from asr.training.calibration.spot_tuning import detect
    from asr.training.calibration.tuning import with_tuning

    decoder = for_spotting(decoder)
    detections, tuning = detect(decoder, utterances), decoder.judge.tuning
    chosen = detections.threshold(rate, tuning.threshold)
    if not detections.is_enough_for(rate):
        note(f"warning: too little talk to measure {rate:g} false alarms an hour, so the threshold is not lowered")
    click.echo(f"{detections.said} phrases said; on these same recordings:")
    click.echo("        threshold    found  false alarms an hour")
    for name, cut in (("before", tuning.threshold), ("saved", chosen)):
        found, false_alarms = detections.rates(cut)
        click.echo(f"{name:8}{cut:9.3f} {found:8.1%} {false_alarms:8.2f}")
    save_model(with_tuning(whole, decoder, replace(tuning, threshold=chosen)), output, force)
    note(f"saved; use it with --model {output}")


def _tune_utterances(
    whole: "Model", decoder: "Decoder", utterances: list["Utterance"], false_accepts: float, output: Path, force: bool
) -> None:
    from asr.acoustic.storage import save_model
    from asr.pictures.trade_off import draw_trade_off
    from asr.training.calibration import tuning
    from confidence.tuning import operating_point, trade_off_curve

    run = tuning.run_trials(decoder, utterances)
    trials = run.trials
    for message in (*run.warnings, *tuning.shortfalls(trials, false_accepts)):
        note(f"warning: {message}")
    points = [operating_point(trials, rate) for rate in sorted({*_RATES, false_accepts})]
    listed = sum(trial.outcome.is_in_vocabulary for trial in trials)
    click.echo(f"{listed} listed and {len(trials) - listed} unlisted clips; cross-validated:")
    click.echo("  wanted  threshold   let in    right")
    for point in points:
        chosen = f"  <- saved; calibration error {point.calibration_error:.1%}" if point.wanted == false_accepts else ""
        rates = f"{point.false_accepts:8.1%} {point.correct_accepts:8.1%}"
        click.echo(f"{point.wanted:8.1%} {point.threshold:10.3f} {rates}{chosen}")
    save_model(tuning.tuned_model(whole, decoder, run, false_accepts), output, force)
    by_rate = {point.wanted: (point.false_accepts, point.correct_accepts) for point in points}
    curve = trade_off_curve(trials)
    draw_trade_off(curve, list(by_rate.values()), by_rate[false_accepts], output / "trade-off.png")
    note(f"saved, with the plot trade-off.png; use it with --model {output}")
