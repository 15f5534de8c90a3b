"""Experiments that compare confidence measures: protocols, tuning, verdicts and the report."""
