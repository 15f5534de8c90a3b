"""The front end: samples to normalized spectra, cepstra and pitch."""
