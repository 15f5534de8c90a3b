"""Finding entries inside running speech, and commands after a wake phrase."""
