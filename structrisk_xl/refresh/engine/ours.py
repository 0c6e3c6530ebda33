"""Old home."""

from structrisk_xl.engine.ours import addin_function, is_current, is_lambda

__all__ = ["addin_function", "is_current", "is_lambda"]
