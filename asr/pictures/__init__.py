"""Plots. Recognition never imports this package."""
