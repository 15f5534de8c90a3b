"""What a Home Assistant instance tells of its home, and the sentences that follow from it."""
