"""Results in the JSON of Vosk, with our own fields beside its."""

import json
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from asr.results import Alternative, Result, Word, most_doubtful
from asr.serving.vosk.config import Config

Reply = dict[str, Any]


def as_message(reply: Reply) -> str:
    """FreeSWITCH takes any message with two quotes in a row for an empty one, so no quote is written as `\\"`."""
    return re.sub(r"\\(.)", lambda escape: r"\u0022" if escape[1] == '"' else escape[0], json.dumps(reply))


def partial_reply(guess: str | None) -> Reply:
    """Asterisk keeps any partial as its result. So ours is always empty, and a guess has a field of its own."""
    return {"partial": ""} | ({} if guess is None else {"guess": guess})


def final_reply(results: Sequence[Result], config: Config) -> Reply:
    """The one reply for all the utterances that a message ended."""
    result = _as_one(results)
    reply: Reply = {"confidence": result.confidence, "reason": result.reason}
    heard: Reply = {"text": result.hypothesis, "tags": result.tags}
    if config.words:
        heard["result"] = list(map(_word, result.words))
    best = heard if result.accepted else {"text": "", "tags": []}
    if result.hypothesis and not result.accepted:
        doubtful = most_doubtful(result.words)
        reply["nearest"] = heard | {"doubt": doubtful and {"word": doubtful.text, "rival": doubtful.rival}}
    if config.max_alternatives:
        others = result.alternatives[1:] if result.accepted else []
        reply["alternatives"] = [best | {"confidence": result.confidence}, *map(vars, others)]
    return best | reply


def _as_one(results: Sequence[Result]) -> Result:
    accepted = [result for result in results if result.accepted]
    if len(accepted) < 2:
        return (accepted or results or [Result(reason="no_speech")])[-1]
    text = " ".join(str(result.text) for result in accepted)
    return replace(
        accepted[0],
        text=text,
        hypothesis=text,
        confidence=math.prod(result.confidence for result in accepted),
        words=[word for result in accepted for word in result.words],
        tags=[tag for result in accepted for tag in result.tags],
        alternatives=list[Alternative](),
    )


def _word(word: Word) -> Reply:
    return {"word": word.text, "start": word.start, "end": word.end, "conf": word.confidence}
