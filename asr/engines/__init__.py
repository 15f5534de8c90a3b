"""Engines: the scorers that turn frames into likelihoods and posteriors. Nothing above asks which one it has."""
