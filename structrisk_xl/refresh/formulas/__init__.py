"""Old homes of some names."""
