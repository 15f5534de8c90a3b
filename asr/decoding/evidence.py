"""A hypothesis as `confidence.Evidence`. Nothing is computed until a measure or feature asks for it."""

import numpy as np

from asr.acoustic.hmm import LEAVE, STAY
from asr.acoustic.model import FILLER, FROM_MONOPHONES, NOISE, SPEECH
from asr.acoustic.phones import PHONE, STATE
from asr.arrays import Array
from asr.decoding.hypothesis import Hypothesis, Neighbours
from asr.decoding.rivals import RivalSearch
from asr.features.loudness import decibels
from asr.search.phone_loop import free_loop, rescore_segments
from confidence import Evidence
from confidence.evidence import DECISIVE, INCIDENTAL, SKIPPED, UNMATCHED, TrustedEvidence


def gather_evidence(hypothesis: Hypothesis, rivals: RivalSearch) -> Evidence:
    scores, alignment, graph = hypothesis.scores, hypothesis.alignment, hypothesis.words
    frames, gmms, labels = scores.frames, scores.gmms, alignment.labels
    acoustics = scores.engine.acoustics
    phones, monophones, triphones = acoustics.phones, acoustics.monophones, acoustics.triphones
    states = phones.states_of(labels)

    # The hypothesis's scores hold no transitions, so what it is compared with must hold none.
    unweighted = np.zeros(monophones.transitions.shape, np.float32)

    def stretched_states() -> Array:
        lengths = np.array(phones.states)
        return np.asarray(np.round(labels[:, STATE] * (lengths.max() - 1) / (lengths[labels[:, PHONE]] - 1)), int)

    def loop_scores() -> Array:
        weights = np.full((len(phones), len(phones)), -np.log(len(phones)), np.float32)
        return free_loop(gmms.monophones, phones, unweighted, weights).scores

    def free_scores() -> Array:
        # The loop's scores hold its transitions, so the hypothesis's own come off them.
        relative = scores.loop.scores.copy()
        relative[1:] -= monophones.transitions[states[:-1], np.where(states[1:] == states[:-1], STAY, LEAVE)]
        return relative

    def unless_hesitating(values: Array) -> Array:
        """A hesitation's frames speak neither for the words nor against them."""
        return np.where(alignment.is_hesitation, np.float32(0), values) if alignment.hesitates else values

    return TrustedEvidence(
        alignment.phones,
        len(frames),
        states=stretched_states,
        senones=lambda: alignment.senones,
        senone_scores=gmms.triphones,
        path_scores=lambda: gmms.along(alignment.senones),
        monophone_scores=lambda: gmms.monophones[:, phones.stretched_states],
        triphone_segment_scores=lambda: rescore_segments(gmms.triphones(), triphones, triphones.transitions, alignment),
        monophone_segment_scores=lambda: rescore_segments(gmms.monophones, monophones, unweighted, alignment),
        posteriors=lambda: scores.phone_posteriors,
        phone_priors=lambda: acoustics.phone_priors,
        mean_posteriors=lambda: scores.engine.mean_posteriors,
        mean_gmm_posteriors=lambda: acoustics.statistics.mean_posteriors[FROM_MONOPHONES],
        loop_scores=loop_scores,
        filler_scores=lambda: gmms.background[:, FILLER],
        speech_scores=lambda: gmms.background[:, SPEECH],
        noise_scores=lambda: gmms.background[:, NOISE],
        features=lambda: frames.features,
        nbest_scores=lambda: [candidate.score for candidate in (hypothesis.best, *hypothesis.runners_up)],
        aligned_scores=lambda: unless_hesitating(scores.aligned_scores(alignment.senones)),
        aligned_monophone_scores=lambda: unless_hesitating(scores.state_scores[np.arange(len(frames)), states]),
        best_scores=lambda: unless_hesitating(scores.best_scores),
        free_scores=lambda: unless_hesitating(free_scores()),
        speech_posteriors=lambda: unless_hesitating(scores.speech_posteriors),
        neighbours=lambda: hypothesis.neighbours or Neighbours(0.0, 0.0),
        levels=lambda: decibels(frames.energy),
        first_frame=lambda: frames.first,
        prior=lambda: graph.log_prior(alignment.arcs),
        list_size=lambda: np.exp(-graph.log_prior(alignment.arcs)) if graph.entries else 0.0,
        word_priors=lambda: graph.weight[alignment.arcs],
        word_margins=lambda: [margin for margin, _ in hypothesis.disputes],
        word_rival_leads=lambda: [word.over_rivals for word in rivals.word_leads],
        word_acoustic_leads=lambda: [word.over_rival for word in rivals.word_leads],
        word_peer_leads=lambda: [word.over_peer for word in rivals.word_leads],
        word_absence_leads=lambda: [word.over_absence for word in rivals.word_leads],
        word_needed_absence_leads=lambda: [word.over_needed_absence for word in rivals.word_leads],
        word_insertion_leads=lambda: [word.over_insertion for word in rivals.word_leads],
        word_roles=lambda: _word_roles(hypothesis),
        word_likenesses=lambda: [hypothesis.best.likenesses.get(at, UNMATCHED) for at in range(len(alignment.arcs))],
    )


def _word_roles(hypothesis: Hypothesis) -> list[int]:
    graph, by_tags = hypothesis.words, hypothesis.space.by_tags
    return [
        SKIPPED if graph.is_garbage[arc] else INCIDENTAL if by_tags and arc not in graph.tagged_arcs else DECISIVE
        for arc in hypothesis.alignment.arcs
    ]
