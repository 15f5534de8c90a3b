"""One utterance from audio to result: speech detection, the search's hypothesis, and its verification."""
