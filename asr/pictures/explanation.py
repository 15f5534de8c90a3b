"""One picture of why a clip was accepted or rejected."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from asr.acoustic.phones import PHONE, SILENCE
from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.decoding.decoder import Decoder
from asr.decoding.hypothesis import Hypothesis
from asr.decoding.reporting import rejection, with_measures
from asr.decoding.searching import decode
from asr.decoding.speech import find_speech
from asr.decoding.verification import Verification
from asr.features.front_end import extract_mel
from asr.features.spectrum import FRAME_RATE
from asr.pictures.canvas import BAD, GOOD, NEUTRAL, picture
from asr.results import Result
from asr.search.phone_loop import phone_segments
from confidence import MEASURES, Evidence, Options
from confidence.non_target import absorbed_speech
from confidence.numerics import entropy, safe_log

_DOUBTFUL = 0.25
_MOST_BARS = 13
_LOOP_ROW, _PHONE_ROW, _WORD_ROW = range(3)
_ROWS = ("heard freely", "its phones", "nearest entry")


def draw_explanation(decoder: Decoder, audio: Path, path: Path) -> Result:
    samples, config = read_audio(audio, decoder.sample_rate), decoder.engine.front_end.config
    scores, seconds = find_speech(decoder.engine, samples), len(samples) / decoder.sample_rate
    hypothesis = decode(scores, decoder.space) if scores else None
    result = decoder.result(hypothesis, seconds) if scores else rejection("no_speech", seconds)
    power = extract_mel(samples, config)[:, : config.bands]
    with picture(path, 14, 9 if hypothesis else 3) as figure:
        figure.suptitle(
            _headline(result, decoder.judge.tuning.threshold), fontsize=14, color=GOOD if result.accepted else BAD
        )
        if not hypothesis:
            _spectrogram(figure.subplots(), power, config.centres)
            return result
        verification, frames = Verification(hypothesis), hypothesis.scores.frames
        layout = [[name, "measures"] for name in ("spectrum", "segments", "curves", "features")]
        axes = figure.subplot_mosaic(layout, width_ratios=[4.6, 1], height_ratios=[3, 2, 2, 3.6])  # type: ignore[arg-type]
        _spectrogram(axes["spectrum"], power, config.centres)
        _segments(axes["segments"], result, hypothesis)
        _curves(axes["curves"], hypothesis, verification.evidence)
        shown = np.clip(frames.first + np.array([0, len(frames)]), 0, len(power))
        for name in ("spectrum", "segments", "curves"):
            axes[name].set_xlim(*shown / FRAME_RATE)
        _feature_bars(axes["features"], decoder.judge.terms(verification.evidence, verification.use))
        measures = with_measures(result, verification, MEASURES, None).measures
        table = "\n".join(f"{name:21}{value:7.2f}" for name, value in measures.items())
        axes["measures"].text(
            0, 1, f"raw measures\n(higher is surer)\n\n{table}", family="monospace", va="top", fontsize=9
        )
        axes["measures"].axis("off")
    return result


def _headline(result: Result, threshold: float) -> str:
    if not result.hypothesis:
        return f"Rejected: {result.reason}"
    figures = f'"{result.hypothesis}", confidence {result.confidence:.2f} against a threshold of {threshold:.2f}'
    if result.accepted:
        return f"Accepted {figures}"
    word, phone = min(((w, p) for w in result.words for p in w.phones), key=lambda pair: pair[1].confidence)
    failed = f'\nThe sound that fits worst is {phone.text} in "{word.text}", at {phone.start:.2f} s'
    return f"Rejected ({result.reason}). Nearest: {figures}" + failed * (phone.confidence < _DOUBTFUL)


def _spectrogram(axes: Axes, power: Array, centres: Array) -> None:
    if len(power):
        levels, extent = np.log(power.T + 1e-12), (0, len(power) / FRAME_RATE, 0, len(centres))
        axes.imshow(levels, "Greys", origin="lower", aspect="auto", extent=extent, vmin=levels.max() - 12)
    ticks = np.arange(2, len(centres), len(centres) // 4)
    axes.set_yticks(ticks + 0.5, [f"{centres[tick] / 1000:.1f} kHz" for tick in ticks])


def _segments(axes: Axes, result: Result, hypothesis: Hypothesis) -> None:
    def boxes(row: int, spans: Iterable[tuple[str, float, float, str]]) -> None:
        for text, start, end, colour in spans:
            axes.barh(row, end - start, 0.9, start, color=colour, alpha=0.4, edgecolor="white", linewidth=2)
            axes.text((start + end) / 2, row, text, ha="center", va="center", fontsize=8, clip_on=True)

    scores, phones = hypothesis.scores, [phone for word in result.words for phone in word.phones]
    phone_set, first = scores.engine.acoustics.phones, scores.frames.first
    heard = phone_segments(scores.loop.states, phone_set)
    free = [(phone_set.names[phone], first + start, first + end) for phone, start, end in heard if phone != SILENCE]
    boxes(_LOOP_ROW, ((name, start / FRAME_RATE, end / FRAME_RATE, NEUTRAL) for name, start, end in free))
    boxes(
        _PHONE_ROW,
        ((f"{p.text}\n{p.confidence:.0%}", p.start, p.end, BAD if p.confidence < _DOUBTFUL else GOOD) for p in phones),
    )
    boxes(_WORD_ROW, ((word.text, word.start, word.end, GOOD if result.accepted else NEUTRAL) for word in result.words))
    axes.set_yticks(range(len(_ROWS)), _ROWS)


def _curves(axes: Axes, hypothesis: Hypothesis, evidence: Evidence) -> None:
    scores, posteriors = hypothesis.scores, hypothesis.scores.phone_posteriors
    times = (scores.frames.first + np.arange(len(scores.frames) + 1)) / FRAME_RATE
    aligned = posteriors[np.arange(len(scores.frames)), hypothesis.alignment.labels[:, PHONE]]
    axes.stairs(aligned, times, baseline=None, color=GOOD, linewidth=2, label="posterior of the entry's phone")
    spread = entropy(safe_log(posteriors)) / np.log(posteriors.shape[1])
    axes.stairs(spread, times, baseline=None, color="black", linestyle=":", label="entropy")
    for index, region in enumerate(evidence.span().silences):
        axes.axvspan(
            times[region.start], times[region.stop], color=NEUTRAL, alpha=0.15, label="_" * index + "non-target"
        )
    for index, region in enumerate(absorbed_speech(evidence, evidence.span(), Options())):
        label = "_" * index + "its side most like speech"
        axes.axvspan(times[region.start], times[region.stop], fill=False, hatch="//", color="#bbbbbb", label=label)
    axes.set(xlabel="seconds", ylim=(-0.03, 1.05))
    axes.legend(ncols=4, loc="lower center", bbox_to_anchor=(0.5, 0.98), frameon=False, fontsize=9)


def _feature_bars(axes: Axes, terms: dict[str, float]) -> None:
    weightiest = sorted(terms, key=lambda name: abs(terms[name]))[-_MOST_BARS:]
    names = sorted(weightiest, key=terms.__getitem__, reverse=True)
    colours = [GOOD if terms[name] > 0 else BAD for name in names]
    axes.barh(range(len(names)), [terms[name] for name in names], color=colours)
    for row, name in enumerate(names):
        axes.text(0, row, f"  {name}  ", ha="right" if terms[name] > 0 else "left", va="center")
    reach = 1.05 * max(1, *map(abs, terms.values()))
    axes.set(yticks=[], xlim=(-reach, reach))
    axes.spines["left"].set_visible(False)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_xlabel("what each cue adds to the log odds, against a middling trial")
