"""The explosion check of every concrete beam and column in a schedule."""
