from pathlib import Path
from typing import Any

import click

from asr.cli.common import PATH, check_new_model, force_option, list_options, note, open_for_list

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
    from asr.acoustic.storage import save_model
    from asr.corpora.folders import read_corpora
    from asr.decoding.opening import open_engine, open_model
    from asr.pictures.trade_off import draw_trade_off
    from asr.training.calibration import tuning

    check_new_model(output, settings["model"], force)
    utterances = read_corpora([manifest])
    engine = open_for_list(open_engine, to_tune=True, **settings)
    run = tuning.run_trials(engine, utterances)
    trials = run.trials
    for message in (*run.warnings, *tuning.shortfalls(trials, false_accepts)):
        note(f"warning: {message}")
    points = tuning.trade_off(trials, sorted({*_RATES, false_accepts}))
    click.echo(f"{trials.listed.sum()} listed and {(~trials.listed).sum()} unlisted clips; cross-validated:")
    click.echo("  wanted  threshold   let in    right")
    for point in points:
        chosen = f"  <- saved; calibration error {point.calibration_error:.1%}" if point.wanted == false_accepts else ""
        click.echo(f"{point.wanted:8.1%} {point.threshold:10.3f} {point.let_in:8.1%} {point.right:8.1%}{chosen}")
    whole, _ = open_model(settings["model"], None, whole=True)
    save_model(tuning.tuned_model(whole, engine, run, false_accepts), output, force)
    by_rate = {point.wanted: (point.let_in, point.right) for point in points}
    curve = tuning.trade_off_curve(trials)
    draw_trade_off(curve, list(by_rate.values()), by_rate[false_accepts], output / "trade-off.png")
    note(f"saved, with the plot trade-off.png; use it with --model {output}")
