from pathlib import Path
from typing import Any

import click

from asr.cli.common import PATH, check_new_model, force_option, list_options, note, open_recognizer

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
@force_option
def command(manifest: Path, output: Path, false_accepts: float, force: bool, **settings: Any) -> None:
    """Fit the calibration and threshold to your own labelled clips.

    The manifest needs clips of listed entries, and clips of other speech and noise. The result is a copy of the model.

    \b
    Example:
      sayso tune my-clips.jsonl --words commands.txt --false-accepts 0.02 --output tuned
    """
    from dataclasses import replace

    from asr.acoustic.storage import save_model
    from asr.corpora.folders import read_corpora
    from asr.pictures.trade_off import draw_trade_off
    from asr.recognizer import engine_of
    from asr.training import tuning

    check_new_model(output, settings["model"], force)
    utterances, engine = read_corpora([manifest]), engine_of(open_recognizer(**settings))
    trials, problems = tuning.run_trials(engine, utterances)
    for message in (*(f"skipped {problem}" for problem in problems), *tuning.shortfalls(trials, false_accepts)):
        note(f"warning: {message}")
    points = tuning.trade_off(trials, sorted({*_RATES, false_accepts}))
    click.echo(f"{trials.listed.sum()} listed and {(~trials.listed).sum()} unlisted clips; cross-validated:")
    click.echo("  wanted  threshold   let in    right")
    for point in points:
        chosen = f"  <- saved; calibration error {point.calibration_error:.1%}" if point.wanted == false_accepts else ""
        click.echo(f"{point.wanted:8.1%} {point.threshold:10.3f} {point.let_in:8.1%} {point.right:8.1%}{chosen}")
    model = engine.model
    save_model(replace(model, decision=tuning.tuned(model.decision, trials, false_accepts)), output, force)
    draw_trade_off(trials, points, false_accepts, output / "trade-off.png")
    note(f"saved, with the plot trade-off.png; use it with --model {output}")
