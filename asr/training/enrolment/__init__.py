"""Teaching a model words from a few recordings of each."""
