"""Fitting the confidence: on simulated tasks in training, and on a user's own clips in `tune`."""
