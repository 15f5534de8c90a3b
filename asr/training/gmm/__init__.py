"""Training and adapting the Gaussian mixtures."""
