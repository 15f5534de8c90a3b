"""Finding the recordings that do not say what their transcripts say."""

import numpy as np

from asr.jobs.records import is_stored, store
from asr.jobs.workspace import Workspace
from asr.training.data.shards import Shard
from asr.training.gmm.passes import Aligner

_SPREADS = 6.0
_DEVIATIONS_PER_SPREAD = 1.48  # from the median absolute deviation to a standard one
_LEAST_RATIO = 2.0  # to the median misfit
_FEWEST_TO_COMPARE = 50  # models of fewer clips learn a wrong one by heart, and misfit the right ones


def drop_mismatched(work: Workspace, aligner: Aligner, shards: list[Shard]) -> tuple[list[Shard], list[str]]:
    """Take the labels from the clips that fit their transcripts far worse than the corpus does."""
    paths = work.paths("checked alignment", len(shards))

    def check() -> list[str]:
        misfits = list(work.map("checking transcripts", aligner.misfits, shards))
        finite = np.array([gap for gaps in misfits for gap in gaps if gap < np.inf])
        middle = np.median(finite)
        spread = _DEVIATIONS_PER_SPREAD * np.median(np.abs(finite - middle))
        limit = max(middle + _SPREADS * spread, _LEAST_RATIO * middle)
        if len(finite) < _FEWEST_TO_COMPARE:
            limit = finite.max(initial=0)
        problems: list[str] = []
        for shard, gaps, path in zip(shards, misfits, paths, strict=True):
            pairs = [(clip, gap <= limit) for (clip, _), gap in zip(shard.load_all(), gaps, strict=True)]
            store(path, [clip.labels if fits else None for clip, fits in pairs])
            problems += (f"{clip.name}: the audio does not match its transcript" for clip, fits in pairs if not fits)
        return problems

    if not all(map(is_stored, paths)):
        work.path("mismatched").unlink(missing_ok=True)
    problems = work.stage("mismatched", check)
    return [Shard(shard.clips, path) for shard, path in zip(shards, paths, strict=True)], problems
