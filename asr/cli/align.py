import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from asr.cli.common import PATH, announce_compiling, decide_by_option, engine_option, lexicon_option, model_option, note
from asr.errors import SaysoError
from asr.results import Result, shifted

if TYPE_CHECKING:
    from asr.arrays import Array
    from asr.corpora.utterance import Utterance
    from asr.decoding.forced import ForcedAligner

_DOUBTFUL = 0.4  # the words' mean confidence


@click.command("align")
@click.argument("inputs", nargs=-1, required=True, type=PATH, metavar="CORPUS... | AUDIO")
@click.option("--text", help="The transcript of a single recording, or a .txt, .lab or .TextGrid file that holds it.")
@click.option("--output", required=True, type=PATH, metavar="DIR", help="Gets TextGrids, words.ctm and phones.ctm.")
@model_option
@lexicon_option
@engine_option
@decide_by_option
@click.option("--force", is_flag=True, help="Replace alignments that are already there.")
def command(
    inputs: tuple[Path, ...],
    text: str | None,
    output: Path,
    model: Path | None,
    lexicon: Path | None,
    engine: str | None,
    decide_by: str,
    force: bool,
) -> None:
    """Find where each word and phone of a transcript lies, with a confidence.

    \b
    Example:
      sayso align clip.wav --text "lights on" --output aligned
    """
    from asr.atomic import write_text
    from asr.corpora import timings
    from asr.decoding.forced import ForcedAligner
    from asr.decoding.opening import check_calibrated, decision_rule, open_engine, open_lexicon

    sheets = timings.sheets(_utterances(inputs, text))
    grids = [output / f"{sheet.file}.TextGrid" for sheet in sheets]
    words_path, phones_path = output / "words.ctm", output / "phones.ctm"
    targets = [words_path, phones_path, *grids]
    if not force and (existing := next((target for target in targets if target.exists()), None)):
        raise SaysoError(f"{existing}: exists, and may hold your corrections; add --force to replace it")
    announce_compiling()
    opened, rule = open_engine(model, engine), decision_rule(decide_by)
    overrides = open_lexicon(lexicon, opened.model)
    check_calibrated(opened, rule, model)
    aligner, non_speech = ForcedAligner(opened, overrides, rule), overrides.non_speech if overrides else ()

    words, phones, done = [], [], 0
    for sheet, grid in zip(sheets, grids, strict=True):
        results = ((u, _aligned(aligner, u.without(non_speech))) for u in sheet.utterances)
        aligned = [(u, shifted(result, sheet.offset(u))) for u, result in results if result]
        for utterance, result in aligned:
            words += timings.ctm_lines(sheet.name, utterance.channel, result.words)
            phones += timings.ctm_lines(sheet.name, utterance.channel, timings.phones_of(result))
        try:
            if aligned:
                write_text(grid, timings.textgrid(aligned))
            done += len(aligned)
        except SaysoError as error:
            note(str(error))
    write_text(words_path, timings.ctm(words))
    write_text(phones_path, timings.ctm(phones))
    count = sum(len(sheet.utterances) for sheet in sheets)
    note(f"aligned {done} of {count} recordings into {output}")
    sys.exit(int(done < count))


def _utterances(inputs: tuple[Path, ...], text: str | None) -> "list[Utterance]":
    from asr.corpora.folders import TRANSCRIPT_SUFFIXES, with_transcript
    from asr.corpora.reading import read_corpora
    from asr.corpora.utterance import Utterance

    if text is None:
        return read_corpora(inputs, all_parts=True)
    if text.lower().endswith(TRANSCRIPT_SUFFIXES) and os.path.isfile(text):
        return [utterance for path in inputs for utterance in with_transcript(path, Path(text))]
    return [Utterance(path, text) for path in inputs]


def _aligned(aligner: "ForcedAligner", utterance: "Utterance") -> Result | None:
    def read(start: float, end: float) -> "Array":
        last = utterance.start + end if utterance.end is None else min(utterance.start + end, utterance.end)
        return replace(utterance, start=utterance.start + start, end=last).samples(aligner.sample_rate)

    try:
        result = aligner.align(utterance.words, read)
    except SaysoError as error:
        note(utterance.problem(error))
        return None
    if sum(word.confidence for word in result.words) < _DOUBTFUL * len(result.words):
        note(f"warning: {utterance.name}: the audio does not seem to match its transcript")
    return result
