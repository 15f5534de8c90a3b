"""From corpora to a model. Recognition never imports this package."""
