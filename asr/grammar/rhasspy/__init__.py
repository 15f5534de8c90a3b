"""Rhasspy's `sentences.ini`: intents, each with sentences in a dialect of JSGF."""
