"""The calculation report and the model viewer."""
