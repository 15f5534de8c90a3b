"""Gaussian mixtures, HMMs, the tying tree, the network, and the model on disk."""
