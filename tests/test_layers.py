"""Imports go only one way through the layers."""

import ast
from pathlib import Path

import pytest

import structrisk_xl

PACKAGE = Path(structrisk_xl.__file__).parent
LAYERS = [
    *(
        "version",
        "errors",
        "keywords",
        "arrays",
        "files",
        "models",
        "reliability",
        "members",
        "xlsx",
    ),
    *(
        "xlsx",
        "cells",
        "engine",
        "reading",
        "frame",
        "schedule",
        "sheets",
        "report",
        "refresh",
        "api",
    ),
    *("commands", "cli", "_public", "__init__", "__main__"),
]
NO_TABLES = ("models", "reliability", "members", "cells")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    "layer", sorted({path.stem for path in PACKAGE.iterdir()} - {"py", "__pycache__"})
)
def test_a_layer_imports_only_those_before_it(layer):
    allowed = set(LAYERS[: LAYERS.index(layer) + 1]) - (
        {"models"} if layer == "reliability" else set()
    )
    banned = {
        "structrisk_udfs",
        "xlwings",
        *(("pandas", "xlsxwriter") if layer in NO_TABLES else ()),
    }
    for path in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
        for name in imports(path):
            package, _, rest = name.partition(".")
            assert package not in banned, f"{path} imports {name}"
            assert package != "structrisk_xl" or rest.partition(".")[0] in allowed, (
                f"{path} imports {name}"
            )
