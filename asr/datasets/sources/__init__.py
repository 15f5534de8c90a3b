"""One module for each corpus: from its makers' layout to a `Plan`. docs/corpora.md has the rules."""
