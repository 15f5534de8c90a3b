"""What pruning and look-ahead cost, against a search of the whole triphone tree with nothing pruned."""

import random

import common

# isort: split
from asr import resources
from asr.acoustic.storage import load_model
from asr.audio.reading import read_audio
from asr.decoding.decoder import decode
from asr.decoding.scores import score_clip
from asr.decoding.search_space import build_search_space
from asr.decoding.verdict import judge
from asr.grammar.word_list import list_graph
from asr.lexicon.lexicon import Lexicon
from asr.results import Result
from asr.search.state_graph import compile_graph
from asr.search.viterbi import Pruning, final_tokens

CLIPS = {
    "commands": 300,
    "thousand": 300,
    "names": 30,
}  # unpruned, a clip against 12,000 entries takes seconds and gigabytes


def main():
    speech, model = common.parser(__doc__).parse_args().speech, load_model(resources.ENGLISH_MODEL)
    common.print_header(
        "task", "listed clips", "search errors", "of them accepted", "right, pruned", "right, exhaustive"
    )
    for task, count in CLIPS.items():
        words, lexicon = list_graph(common.entries(speech, task)), Lexicon("english", None)
        space, entries = build_search_space(words, model), set(words.entries.values())
        whole = compile_graph(words, [lexicon.pronounce(word) for word in words.words], model.acoustics.triphones)
        rows = random.Random(0).sample([row for row in common.trials(speech, task) if row["text"] in entries], count)
        errors = accepted = right = right_exhaustive = 0
        for row in rows:
            if scores := score_clip(model.acoustics, read_audio(row["audio"], 16000)):
                found, unpruned = decode(scores, space), Pruning(1e9, len(whole.states))
                best = final_tokens(whole, scores.for_search(whole.senones, model.search), unpruned)
                missed = not found or found.best.score < best.totals[0] - 0.01
                errors, accepted = (
                    errors + missed,
                    accepted + bool(missed and found and judge(model, found, Result()).accepted),
                )
                right += bool(found) and found.text == row["text"]
                right_exhaustive += words.entries[best.nodes[0]] == row["text"]
        common.print_row(task, count, errors, accepted, right, right_exhaustive)


if __name__ == "__main__":
    main()
