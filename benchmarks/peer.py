"""PocketSphinx, set up fairly: a grammar for short lists, its tree search for long ones."""

import math
import tempfile
from pathlib import Path

import pocketsphinx

MODELS = Path(pocketsphinx.get_model_path()) / "en-us"
LONGEST_GRAMMAR = 100
CAREFUL = {"bestpath": False, "fwdflat": False, "compallsen": True}
CAREFUL |= dict.fromkeys(("beam", "wbeam", "pbeam", "lpbeam", "lponlybeam"), 1e-70)


def prepare(entries, folder):
    """Write the files for a list, and return the settings that load them. A phrase is one dictionary word."""
    variants = {}
    dictionary = (MODELS / "cmudict-en-us.dict").read_text(encoding="utf-8").splitlines()
    for line in dictionary:
        word, phones = line.split(" ", 1)
        variants.setdefault(word.partition("(")[0], []).append(phones)
    names, lines = [entry.replace(" ", "_") for entry in entries], dictionary
    for entry, name in {entry: name for entry, name in zip(entries, names, strict=True) if " " in entry}.items():
        said = [""]
        for word in entry.split():
            said = [f"{before} {phones}" for before in said for phones in variants[word]][:4]
        lines += [f"{name}{f'({i + 1})' if i else ''}{phones}" for i, phones in enumerate(said)]
    folder = Path(tempfile.mkdtemp(dir=folder))
    (folder / "words.dict").write_text("\n".join(lines) + "\n")
    settings = {"dict": str(folder / "words.dict"), "cmn": "batch", "loglevel": "FATAL"}
    if len(entries) <= LONGEST_GRAMMAR:
        (folder / "list.gram").write_text(f"#JSGF V1.0;\ngrammar list;\npublic <entry> = {' | '.join(names)};\n")
        return settings | {"jsgf": str(folder / "list.gram")}
    share = f"{-math.log10(len(names)):.4f}"
    model = ["\\data\\", f"ngram 1={len(names) + 2}", f"ngram 2={2 * len(names)}", "", "\\1-grams:"]
    model += ["-99 <s> -99", f"{share} </s> -99", *(f"{share} {name} -99" for name in names), "", "\\2-grams:"]
    model += [*(f"{share} <s> {name}" for name in names), *(f"0 {name} </s>" for name in names), "", "\\end\\", ""]
    (folder / "list.lm").write_text("\n".join(model))
    return settings | {"lm": str(folder / "list.lm")}


def for_grammar(path, folder):
    """Its lattice pass makes it twenty times as slow on a grammar, so that is off."""
    header, rules = path.read_text().split(";", 1)
    (lower := Path(folder, "lower.gram")).write_text(f"{header};{rules.lower()}")
    return {"jsgf": str(lower), "bestpath": False, "cmn": "batch", "loglevel": "FATAL"}


def spot(phrases, samples, folder, chunk):
    """Yields each detection's phrase, end and score."""
    (keywords := Path(folder, "keywords")).write_text("".join(f"{phrase} /1e-25/\n" for phrase in phrases))
    decoder = pocketsphinx.Decoder(kws=str(keywords), lm=None, loglevel="FATAL")
    decoder.start_utt()
    started = 0
    for first in range(0, len(samples), chunk):
        decoder.process_raw(pcm(samples[first : first + chunk]))
        if decoder.hyp():
            for found in decoder.seg():
                yield found.word.strip(), started / 16000 + found.end_frame / 100, found.prob
            decoder.end_utt()
            decoder.start_utt()
            started = first + chunk


def pcm(samples):
    return (samples.clip(-1, 1) * 32767).astype("<i2").tobytes()


def decode(decoder, data):
    decoder.start_utt()
    decoder.process_raw(data, full_utt=True)
    decoder.end_utt()
    return decoder.hyp()


class Careful:
    """Wide beams, and as the confidence the gap to a free phone search for each frame of the entry."""

    free_scores = {}  # several tasks share their clips

    def __init__(self, settings):
        self.words = pocketsphinx.Decoder(**settings, **CAREFUL)
        loop = {"allphone": str(MODELS / "en-us-phone.lm.bin"), "dict": settings["dict"], "cmn": "batch"}
        self.phones = pocketsphinx.Decoder(**loop, lm=None, compallsen=True, loglevel="FATAL")

    def recognize(self, samples):
        best = decode(self.words, pcm(samples))
        if not best or not best.hypstr:
            return None, 0.0, False
        frames = sum(s.end_frame - s.start_frame + 1 for s in self.words.seg() if s.word[0] not in "<[(")
        if (key := hash(samples.tobytes())) not in self.free_scores:
            self.free_scores[key] = getattr(decode(self.phones, pcm(samples)), "score", 0)
        gap = math.log(max(best.score, 1e-300)) - math.log(max(self.free_scores[key], 1e-300))
        return best.hypstr.replace("_", " "), gap / max(frames, 1), True
