"""Trials for `confidence` to fit: simulated ones in training, and a user's own clips in `tune`."""
