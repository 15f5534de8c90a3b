"""From corpora to shards of clips in mel power, and the units that the HMMs stand for."""
