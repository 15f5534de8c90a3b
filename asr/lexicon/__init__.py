"""Spellings to pronunciations."""
