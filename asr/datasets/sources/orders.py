"""Picovoice's speech-to-intent benchmark: coffee orders with their slots, and the noise of a kitchen."""

import json
from collections.abc import Collection, Mapping
from itertools import permutations
from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.audio.formats import is_audio
from asr.audio.live import recording
from asr.audio.samples import mix_down, resample
from asr.datasets.choosing import find, halves
from asr.datasets.plan import MADE_RATE, Plan, Recording
from asr.errors import SaysoError
from asr.files import read_text, visible_files

_WHAT = "the speech-to-intent benchmark"
_OPENINGS = "(brew | can I get | can I have | I want | get me | give me | I'd like | make me | may I have) (a | an)"
_QUALITIES = ("size", "roast", "numberOfShots")
_DRINK = "coffeeDrink"
_ADDITIONS = ("milkAmount", "sugarAmount")
_OFF_THE_MENU = {"americano", "cappuccino", "latte", "triple shot"}  # in `partial.jsgf`

Slots = Mapping[str, str]


def plan(source: Path) -> Plan:
    labels = _labels(find(source, "label.json", _WHAT))
    # The benchmark writes its noisy copies under the same names, in folders that end in their level.
    clean = (file for file in visible_files(source) if is_audio(file) and not file.parent.name.endswith("db"))
    files, made = {file.stem: file for file in clean}, Plan(source)
    for part, names in halves(labels.keys() & files.keys()).items():
        orders = (Recording(files[name].name, files[name], slots=labels[name]) for name in names)
        made.add_manifest(f"eval/orders/{part}.jsonl", "eval/audio/orders", orders)
    kitchen = find(source, "kitchen.wav", _WHAT)
    made.add_audio("eval/orders/kitchen.flac", lambda: _whole(kitchen))

    orderings = (
        " ".join(f"<{slot}>" for slot in own) for count in (1, 2, 3) for own in permutations(_QUALITIES, count)
    )
    milk, sugar = (f"<{slot}>" for slot in _ADDITIONS)
    full = f"[{' | '.join(orderings)}] <{_DRINK}> [with ({milk} [and {sugar}] | {sugar} [and {milk}])]"
    any_quality, either = " | ".join(f"<{slot}>" for slot in _QUALITIES), f"({milk} | {sugar})"
    compact = f"({any_quality})* <{_DRINK}> [with {either} [and {either}]]"
    for name, order, lacking in (("full", full, ()), ("partial", full, _OFF_THE_MENU), ("compact", compact, ())):
        made.add_text(f"eval/orders/{name}.jsgf", _grammar(order, labels.values(), lacking))
    return made


def _labels(path: Path) -> dict[str, Slots]:
    """By the names of the recordings, without their endings. Some values have a stray space."""
    try:
        labels = json.loads(read_text(path)).items()
        return {Path(name).stem: {slot: said.strip() for slot, said in own["slots"].items()} for name, own in labels}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise SaysoError(f"{path}: not the labels of {_WHAT}") from None


def _grammar(order: str, labels: Collection[Slots], lacking: Collection[str]) -> str:
    lines = ["#JSGF V1.0;", "grammar orders;", f"public <order> = {_OPENINGS} {order};"]
    for slot in (*_QUALITIES, _DRINK, *_ADDITIONS):
        values = sorted({slots[slot] for slots in labels if slot in slots} - set(lacking))
        lines.append(f"<{slot}> = {' | '.join(f'({value}) {{{slot}={value}}}' for value in values) or '<VOID>'};")
    return "\n".join(lines) + "\n"


def _whole(path: Path) -> Array:
    """A recording of any length."""
    with recording(path) as (rate, chunks):
        return resample(mix_down(np.concatenate(list(chunks))), rate, MADE_RATE)
