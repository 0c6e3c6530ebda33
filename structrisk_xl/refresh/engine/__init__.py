"""Old home."""
