"""The function reference, from the catalogue."""

from docs.generate.markdown import document, table
from structrisk_xl.cells.catalogue import FUNCTIONS, TOPICS
from structrisk_xl.cells.formulas import literal
from structrisk_xl.cells.function import CellFunction
from structrisk_xl.cells.notation import by_name
from structrisk_xl.cells.values import is_range, rows_of

INTRODUCTION = """
# Cell functions

These work in any cell once the [add-in](hosts.md) is installed. Those marked *embedded* also work
with no add-in, in any workbook that `structrisk assess` or `structrisk new` wrote.
[Method](method.md#sources) gives the papers' full titles.

- Words go in quotes, in any letter case. Without quotes, `CC2` and `CE1` are cell addresses.
- An argument in square brackets may be left out or blank, and then takes its default. Write `""`
  to skip one in the middle.
- Give a range in place of a value, and one formula fills a column.
- A bad argument gives a true error in its own cell, so `SUM` and `MAX` cannot skip it. To see the
  cause, or the working of a good call, use `=EXPLAIN("BETA_T", 300, "CC2")` with the add-in, or
  the command `structrisk explain BETA_T 300 CC2`.
- Targets from `BETA_T` are **per year**. Explosion and robustness figures are **per 50 years**.
"""
_FOLDED = "<details><summary>Steps and sources</summary>\n\n{}\n\n</details>"
ORDER = (
    *("area", "consequences", "targets", "temporary", "members", "design_values", "gas_targets"),
    *("gas_actions", "gas_response", "gas_members", "reliability", "robustness", "societal"),
)


def page() -> str:
    ordered = sorted(TOPICS, key=lambda topic: ORDER.index(topic.__name__.rpartition(".")[2]))
    topics = {topic.__doc__.splitlines()[0]: topic.FUNCTIONS for topic in ordered}
    topics["The working"] = (FUNCTIONS["EXPLAIN"],)
    contents = (
        (title, ", ".join(f"[{each.name}](#{each.name.lower()})" for each in functions))
        for title, functions in topics.items()
    )
    blocks = [INTRODUCTION, table(("Topic", "Functions"), contents)]
    for title, functions in topics.items():
        blocks += [f"## {title}", *map(_entry, functions)]
    return by_name(document(*blocks))


def _entry(function: CellFunction) -> str:
    signature, arguments = function.signature, function.arguments
    if function.name == "EXPLAIN":
        signature, arguments = "EXPLAIN(name, its arguments…)", arguments[:1]
    home = "*embedded*" if function.closed_form else "*needs the add-in*"
    steps = [
        (each.symbol, each.meaning, each.formula and f"`{each.formula}`", each.source)
        for each in function.steps
    ]
    blocks = (
        f"### {function.name}",
        f"`={signature}` {home}" + ", fills a table" * function.spills,
        f"{function.help}.",
        table(("Argument", "Is"), ((f"`{each.name}`", each.help) for each in arguments)),
        _example(function),
        _FOLDED.format(table(("Step", "Is", "Formula", "Source"), steps)) if steps else "",
    )
    return "\n\n".join(filter(None, blocks))


def _example(function: CellFunction) -> str:
    example = function.examples[0]
    call = f"={function.name}({', '.join(map(_typed, example.arguments))})"
    expected = example.expected
    shown = expected if isinstance(expected, str) else f"{expected:.4g}"
    gives = "starts with" if function.spills else "gives"
    about = " about" * (example.tolerance > 1e-3)
    return f"`{call}` {gives}{about} {shown} ({example.source})." if len(call) < 160 else ""


def _typed(argument: object) -> str:
    if is_range(argument):
        return "{" + ";".join(",".join(map(_typed, row)) for row in rows_of(argument)) + "}"
    if isinstance(argument, float):
        argument = float(f"{argument:.10g}")
    return literal("" if argument is None else argument)
