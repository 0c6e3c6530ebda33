"""Finding and writing templates."""

import importlib
import pkgutil
from pathlib import Path
from types import ModuleType

from structrisk_xl.errors import InputError, shown
from structrisk_xl.sheets import templates
from structrisk_xl.sheets.book import Book, writing
from structrisk_xl.sheets.modes import Functions


def template_names() -> list[str]:
    modules = pkgutil.iter_modules(templates.__path__)
    return [module.name for module in modules if not module.name.startswith("_")]


def describe(name: str) -> str:
    return (_module(name).__doc__ or "").splitlines()[0]


def write_template(name: str, path: Path, functions: Functions = Functions.EMBEDDED) -> None:
    module = _module(name)
    with writing(path, module.__name__.rpartition(".")[2], functions) as book:
        module.fill(book)


def fill_template(book: Book, name: str) -> None:
    _module(name).fill(book)


def _module(name: str) -> ModuleType:
    key = name.strip().lower()
    if key not in template_names():
        raise InputError(
            f"There is no template {shown(name)}. Choose {', '.join(template_names())}"
        )
    return importlib.import_module(f"{templates.__name__}.{key}")
