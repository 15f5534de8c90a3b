"""Evidence from a CTC model."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import log_softmax

from confidence import EvidenceError, from_ctc, measure

BLANK = 0


def spikes(*path, size=5):
    """The output of a model that is sure of one label in each frame."""
    return log_softmax(8.0 * np.eye(size)[list(path)], axis=1)


def collapsed(path):
    return [label for label, _ in itertools.groupby(path) if label != BLANK]


@given(st.lists(st.integers(1, 2), min_size=1, max_size=3), st.integers(0, 1000))
def test_the_alignment_is_the_best_of_all_paths_that_spell_the_tokens(tokens, seed):
    logs = log_softmax(np.random.default_rng(seed).normal(0, 2, (6, 3)), axis=1)
    paths = [path for path in itertools.product(range(3), repeat=6) if collapsed(path) == tokens]
    evidence = from_ctc(logs, tokens)
    assert tuple(evidence["senones"]) == max(paths, key=lambda path: logs[range(6), path].sum())
    assert [phone for phone in evidence.segments[:, 0] if phone != BLANK] == tokens


def test_blanks_are_silence_however_many_there_are():
    tight, loose = from_ctc(spikes(1, 2, 0, 2), [1, 2, 2]), from_ctc(spikes(0, 0, 1, 0, 0, 2, 0, 2, 0, 0), [1, 2, 2])
    assert loose.segments.tolist() == [[1, 2, 3, 0], [2, 5, 6, 0], [2, 7, 8, 0]]
    names = "pcm,pcm_pn,rpcm_pn,ecm,state_posterior"
    assert measure(loose, names) == pytest.approx(measure(tight, names))
    assert measure(loose, "pcm")["pcm"] == pytest.approx(-0.0013, abs=1e-4)


@pytest.mark.parametrize("heard", [(1, 0, 2, 0, 3, 0, 4, 0), (3, 0, 1, 0, 2, 0, 0, 0), (1, 0, 0, 0), (1, 0, 3, 0)])
def test_a_token_more_a_token_less_and_another_token_all_lower_the_score(heard):
    right, wrong = (measure(from_ctc(spikes(*own), [1, 2]), "pcm,pcm_pn,rpcm_pn") for own in ((1, 0, 2, 0), heard))
    assert all(wrong[name] < right[name] - 2 for name in right)


def test_words_another_blank_half_precision_and_impossible_labels():
    with np.errstate(divide="ignore"):
        logs = np.log(np.eye(4, dtype=np.float16)[[3, 0, 3, 1, 3, 2, 3]])
    evidence = from_ctc(logs, [[0, 1], [0]], blank=-1)
    assert measure(evidence, "pcm", word=0)["pcm"] > measure(evidence, "pcm", word=1)["pcm"] > -70


@pytest.mark.parametrize(
    ("logs", "tokens", "blank", "message"),
    [
        (spikes(1, 2)[None], [1], 0, "for one utterance"),
        (np.exp(spikes(1, 2)), [1], 0, "apply a log softmax"),
        (spikes(1, 2) * np.nan, [1], 0, "not finite"),
        (spikes(1, 2), [], 0, "none may be empty"),
        (spikes(1, 2), "ab", 0, "list of indexes"),
        (spikes(1, 2), [1, 0], 0, "leave out the blank"),
        (spikes(1, 2), [5], 0, "from 0 to 4"),
        (spikes(1, 2), [1], 5, "`blank` must be"),
        (spikes(1, 2), [1, 1], 0, "2 tokens do not fit in 2 frames"),
    ],
)
def test_mistakes_are_named(logs, tokens, blank, message):
    with pytest.raises(EvidenceError, match=message):
        from_ctc(logs, tokens, blank)
