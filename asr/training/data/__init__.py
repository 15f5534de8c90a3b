"""From corpora to shards of analysed clips, and the units that the HMMs stand for."""
