"""Each word of a candidate against what it could have been: another word, or nothing. And each gap against a word.

A *lead* is the score of the alignment less that of the other reading, over the same frames and between the same
neighbours.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from asr.arrays import lazy
from asr.decoding.hypothesis import Candidate
from asr.decoding.search_space import SearchSpace
from asr.decoding.speech import loop_sound
from asr.engines.engine import Scores
from asr.features.loudness import near_the_loudest
from asr.lexicon.context import as_typed
from asr.lexicon.rivals import (
    ARTICLES,
    VARIED_FILLED_PAUSES,
    is_function_word,
    is_like_a_filled_pause,
    is_number,
    opposites,
)
from asr.lexicon.spelling import label
from asr.search.rival_tree import Rival
from asr.search.slots import Slots, gap_slot, word_slot
from asr.search.substitutes import find_substitutes
from confidence.features import LEAD_SCALE, WIDEST_LEAD
from confidence.numerics import against_all

_PRIOR_WEIGHT = 1.5
_GAP_SPEECH = 3.0  # frames; a gap with less holds no word
_FAINTEST_WORD_DB = 22.0  # below the loudest sound; what is fainter is a breath or an echo
_POOR_FRAMES = 8  # near a gap with no silence, whose neighbours may have been stretched over a word
# A hesitation's phones fit it only roughly, so this comes off its rivals' log priors. Most come before the first word.
_OPENING_ALLOWANCE = 2.5
_LATER_ALLOWANCE = 1.0
_PEER_ALLOWANCE = 2.0  # log odds that what is said is the word, and not its peer
_LONGER_PEER_ALLOWANCE = -2.5  # a sound more is easily lost in the next word, as in "sixteen minutes"


class Leads(NamedTuple):
    """How one word stands against the other readings of its frames."""

    rival: str | None = None  # the likeliest
    over_rivals: float = WIDEST_LEAD  # all of them, each with its prior
    over_rival: float = WIDEST_LEAD  # the likeliest, by sound alone
    peer: str | None = None  # the best reading that is nearly as likely before anything is heard
    over_peer: float = WIDEST_LEAD
    over_absence: float = WIDEST_LEAD
    over_needed_absence: float = WIDEST_LEAD  # the same, if it is a word that people take care to say
    over_insertion: float = WIDEST_LEAD  # of a word in a gap beside it


_UNCONTESTED = Leads()


class _Shortlist(NamedTuple):
    slot: int
    rivals: list[Rival]
    may_be_absent: bool = True
    matters: bool = False  # whether people take care to say it
    phone_count: int = 0
    peers: Collection[str] = ()


class RivalSearch:
    """The search for other readings of one candidate. A fast match picks a few rivals, which are scored in full."""

    def __init__(self, scores: Scores, space: SearchSpace, candidate: Candidate, is_spotted: bool = False) -> None:
        """Around a spotted phrase other words are expected, so its gaps meet no rivals."""
        self._scores = scores
        self._space = space
        self._candidate = candidate
        self._is_spotted = is_spotted

    @lazy
    def word_leads(self) -> list[Leads]:
        """For each word of the alignment. Garbage and enrolled words meet no rivals."""
        gaps = [] if self._is_spotted else self._of_gaps()
        found, leads = self._leads(self._of_words() + gaps), []
        for place in range(len(self._candidate.alignment.arcs)):
            beside = min(found.get(gap_slot(gap), _UNCONTESTED).over_rivals for gap in (place, place + 1))
            leads.append(found.get(word_slot(place), _UNCONTESTED)._replace(over_insertion=beside))
        return leads

    def hesitation_lead(self) -> float:
        """The least lead of a gap that holds a hesitation."""
        found = self._leads(self._of_gaps(only_hesitations=True))
        return min((leads.over_rivals for leads in found.values()), default=WIDEST_LEAD)

    def is_plainly_um(self, gap: int) -> bool:
        """Whether the gap holds a hesitation that the phone loop hears as "um".

        Then it meets no rivals. Triphones are trained on real words, so they favour those; the loop's phones do not.
        """
        return bool(self._slots.phones(gap)) and loop_sound(self._scores, self._slots.frames(gap)) in self._space.ums

    @lazy
    def _slots(self) -> Slots:
        graph, alignment = self._candidate.words, self._candidate.alignment
        # A rival may take the place of the garbage beside it, and then does not pay for it.
        skipping = [-graph.weight[arc] if graph.is_garbage[arc] else -math.inf for arc in alignment.arcs]
        return Slots(alignment.labels, np.array(skipping, np.float32))

    def _of_words(self) -> list[_Shortlist]:
        """A word's rivals are those that cannot sound like any word that the grammar allows in its place."""
        graph, arcs, space, found = self._candidate.words, self._candidate.alignment.arcs, self._space, []
        substitutes = find_substitutes(graph, arcs)
        for place, arc in enumerate(arcs):
            if graph.is_garbage[arc] or place in self._candidate.likenesses:
                continue
            word = label(as_typed(graph.words[graph.word[arc]]))
            allowed = substitutes.words[place].nonzero()[0].tolist()
            sounds = {sound for other in allowed for sound in space.pronunciations[graph.words[other]]}
            # Where the meaning is judged, one article is as good as another, or as none.
            is_incidental = space.by_tags and arc not in graph.tagged_arcs
            is_article = is_incidental and word in ARTICLES
            slot, peers = word_slot(place), opposites(word)
            rivals = self._rivals(slot, sounds, ARTICLES if is_article else {word}, peers)
            if is_number(word):
                peers.update(rival.word for rival in rivals if is_number(rival.word))
            if len(arcs) == 1 and space.filled_pauses:
                peers.update(VARIED_FILLED_PAUSES)  # what is said alone is often only "um"
            may_be_absent = is_article or substitutes.may_be_left_out[place]
            matters = not (is_incidental or is_function_word(word))
            found.append(_Shortlist(slot, rivals, may_be_absent, matters, len(self._slots.phones(slot)), peers))
        return found

    def _of_gaps(self, only_hesitations: bool = False) -> list[_Shortlist]:
        """Only gaps that may hide a word."""
        is_loud = near_the_loudest(self._scores.frames.energy, _FAINTEST_WORD_DB)
        speech, is_poor = self._scores.speech_posteriors * is_loud, self._candidate.poor_frames(self._scores) & is_loud
        slots = self._slots.doubtful_gaps(speech, _GAP_SPEECH, is_poor, _POOR_FRAMES)
        if only_hesitations:
            slots = [slot for slot in slots if self._slots.phones(slot)]
        return [self._of_gap(slot) for slot in slots if not self.is_plainly_um(slot)]

    def _of_gap(self, slot: int) -> _Shortlist:
        """Its rivals, each with its prior as one word more, or in place of a hesitation.

        That word is likely to be one of the grammar's own, if those are few.
        """
        space = self._space
        hesitation = " ".join(space.phones.names[phone] for phone in self._slots.phones(slot))
        allowance = _OPENING_ALLOWANCE if slot == gap_slot(0) else _LATER_ALLOWANCE
        rivals = []
        for rival in self._rivals(slot, {hesitation}):
            sounds, log_prior = rival.sounds, rival.log_prior
            if not space.sounds.keys().isdisjoint(sounds):
                log_prior = max(log_prior, -math.log(len(space.sounds)))
            elif hesitation in space.all_filled_pauses and self._is_like_a_filled_pause(slot, sounds):
                continue
            rivals.append(rival._replace(log_prior=log_prior - allowance if hesitation else log_prior))
        return _Shortlist(slot, rivals)

    def _is_like_a_filled_pause(self, gap: int, sounds: Collection[str]) -> bool:
        """A word may share its first phone with the word before it: "yes some" sounds like "yes um"."""
        if gap > gap_slot(0):
            shared = self._space.phones.names[self._slots.phones(gap - 1)[-1]]
            sounds = [*sounds, *(sound.removeprefix(f"{shared} ") for sound in sounds)]
        return any(map(is_like_a_filled_pause, sounds))

    def _rivals(
        self, slot: int, sounds: set[str], words: Collection[str] = (), peers: Collection[str] = ()
    ) -> list[Rival]:
        """The best rivals in a slot, and the `peers`; but none with one of those sounds, and none of those words."""
        engine = self._scores.engine
        tree, limits = engine.rival_tree, engine.rival_limits
        scores, before, after, own = self._slots.coarse_scores(slot, self._scores.coarse_scores, engine.stride)
        best = tree.shortlist(scores, before, after, own - limits.beam, limits.most)
        best += (rival for peer in sorted(peers) for rival in tree.named(peer) if rival not in best)
        return [rival for rival in best if rival.word not in words and sounds.isdisjoint(rival.sounds)]

    def _leads(self, shortlists: list[_Shortlist]) -> dict[int, Leads]:
        """By slot."""
        if not shortlists:
            return {}
        engine, score = self._scores.engine, self._scores.senone_scores
        fillings = [(one.slot, [rival.item for rival in one.rivals]) for one in shortlists]
        totals = self._slots.rescore(fillings, engine.rival_tree, engine.acoustics.triphones, score, LEAD_SCALE)
        return {one.slot: _leads(one, *own) for one, own in zip(shortlists, totals, strict=True)}


def _leads(shortlist: _Shortlist, aligned: float, absent: float, *others: float) -> Leads:
    """From the scores of a slot: as it is aligned, with nothing in it, and with each rival."""
    over_absence = math.inf if shortlist.may_be_absent else aligned - absent
    each = zip(others, shortlist.rivals, strict=True)
    fitting = [(aligned - score, rival) for score, rival in each if score > -math.inf]

    leads = Leads(over_absence=_limited(over_absence))
    if shortlist.matters:
        leads = leads._replace(over_needed_absence=leads.over_absence)
    if peers := [(lead + _allowance(shortlist, one), one.word) for lead, one in fitting if one.word in shortlist.peers]:
        over_peer, peer = min(peers)
        leads = leads._replace(peer=peer, over_peer=_limited(over_peer))
    if not fitting:
        return leads
    weighted = [lead - _PRIOR_WEIGHT * rival.log_prior for lead, rival in fitting]
    by_sound, likeliest = fitting[weighted.index(min(weighted))]
    return leads._replace(rival=likeliest.word, over_rivals=_limited(against_all(weighted)), over_rival=by_sound)


def _allowance(shortlist: _Shortlist, peer: Rival) -> float:
    return _LONGER_PEER_ALLOWANCE if peer.phone_count > shortlist.phone_count else _PEER_ALLOWANCE


def _limited(lead: float) -> float:
    return min(max(lead, -WIDEST_LEAD), WIDEST_LEAD)
