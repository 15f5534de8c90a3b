"""Training the Gaussian mixtures by maximum likelihood, and adapting them."""
