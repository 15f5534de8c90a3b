"""Neural networks over the spectra. Each architecture is one file, and `architectures.py` lists them."""
