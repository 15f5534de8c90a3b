"""Recordings with their transcripts, in whatever layout they come."""
