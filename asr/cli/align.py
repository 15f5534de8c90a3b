import sys
from pathlib import Path

import click

from asr.cli.common import PATH, lexicon_option, model_option, note
from asr.errors import SaysoError


@click.command("align")
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="CORPUS... | AUDIO")
@click.option("--text", help="The transcript of a single recording.")
@click.option("--output", required=True, type=PATH, metavar="DIR", help="Gets TextGrids, words.ctm and phones.ctm.")
@model_option
@lexicon_option
@click.option("--force", is_flag=True, help="Replace alignments that are already there.")
def command(
    inputs: tuple[Path, ...], text: str | None, output: Path, model: Path | None, lexicon: Path | None, force: bool
) -> None:
    """Find where each word and phone of a transcript lies, with a confidence.

    \b
    Example:
      sayso align clip.wav --text "lights on" --output aligned
    """
    from asr.corpora.folders import read_corpora
    from asr.corpora.timings import ctm, textgrid, unique_names
    from asr.corpora.utterance import Utterance
    from asr.decoding.forced import force_alignment, transcript_engine
    from asr.decoding.opening import open_model
    from asr.files import write_text

    utterances = read_corpora(inputs) if text is None else [Utterance(path, text) for path in inputs]
    names = unique_names(utterances)
    targets = [output / name for name in ("words.ctm", "phones.ctm", *(f"{name}.TextGrid" for name in names))]
    if not force and (existing := next((target for target in targets if target.exists()), None)):
        raise SaysoError(f"{existing}: exists, and may hold your corrections; add --force to replace it")
    loaded, overrides = open_model(model, lexicon)
    words, phones, failed = [], [], 0
    for utterance, name, target in zip(utterances, names, targets[2:], strict=True):
        try:
            engine = transcript_engine(loaded, utterance.words, overrides)
            samples = utterance.samples(engine.sample_rate)
            result = engine.result(force_alignment(engine, samples), len(samples) / engine.sample_rate)
        except SaysoError as error:
            note(str(error))
            failed += 1
            continue
        write_text(target, textgrid(result))
        words.append(ctm(name, result.words))
        phones.append(ctm(name, [phone for word in result.words for phone in word.phones]))
    write_text(targets[0], "".join(words))
    write_text(targets[1], "".join(phones))
    note(f"aligned {len(words)} of {len(utterances)} recordings into {output}")
    sys.exit(int(failed > 0))
