"""Every formula, flag, column and Python name of an earlier release still works as it was written.

Each interface-*.json lists those of one release. In a Python signature, * marks a keyword.
"""

import inspect
import json
import pkgutil
import re
from pathlib import Path

import pandas as pd
import pytest
import typer

import structrisk_udfs
from structrisk_udfs.cli import app as addin
from structrisk_xl import assess
from structrisk_xl.cells.catalogue import FUNCTIONS
from structrisk_xl.cli import app
from structrisk_xl.reading.headers import Header, meanings
from structrisk_xl.reading.vocabulary import MEMBERS
from structrisk_xl.sheets.new import template_names

RELEASES = sorted(Path(__file__).parent.glob("interface-*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text("utf-8"))


def test_a_formula_keeps_its_arguments_and_needs_no_new_one(released):
    for signature in released["functions"]:
        name, *before = re.findall(r"\[?\w+", signature)
        now = FUNCTIONS[name].arguments
        assert [each.name for each in now[: len(before)]] == [x.strip("[") for x in before], name
        needed = [not each.startswith("[") for each in before] + [False] * len(now)
        assert all(each.optional or was for each, was in zip(now, needed, strict=False)), name
        assert callable(getattr(structrisk_udfs, name))


def test_a_command_keeps_its_flags(released):
    programs = {"structrisk": app, "structrisk-addin": addin}
    for line, flags in released["commands"].items():
        program, name = line.split()
        command = typer.main.get_command(programs[program]).commands[name]
        assert set(flags.split()) <= {flag for each in command.params for flag in each.opts}, line
    assert set(released["templates"].split()) <= set(template_names())


def test_a_python_call_still_binds(released):
    for path, parameters in released["python"].items():
        module, name = path.split(":")
        assert name in pkgutil.resolve_name(module).__all__
        found = pkgutil.resolve_name(path)
        if parameters:
            names = {each.rstrip("*"): each.rstrip("*") for each in parameters.split()}
            signature = inspect.signature(found)
            by_place = [each for each in parameters.split() if not each.endswith("*")]
            keywords = {each: each for each in names if each not in by_place}
            assert signature.bind(*by_place, **keywords).arguments == names, path
            signature.bind(**names)


def test_a_header_still_means_its_column(released):
    for name, headers in released["headers"].items():
        for header in filter(None, [name, *headers.split(", ")]):
            assert name in {each.name for each in meanings(Header(header), MEMBERS)}, header


def test_results_keep_their_names_and_their_order(released):
    member = {"Acol": 300, "Use": "office", "Material": "steel", "Mode": "bending"}
    member |= {"Utilisation": 0.8, "Variable share": 0.4}
    results, keys = assess(pd.DataFrame([member])), released["results"].split()
    assert list(results)[: len(keys)] == keys
    assert results[keys].notna().all(axis=None)
