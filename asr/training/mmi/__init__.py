"""Discriminative training of the GMMs, by maximum mutual information."""
