"""Every benchmark, or those named, as a Markdown table: `python run.py benchmark [TOPIC...]`."""

import importlib
import pkgutil
import sys
from pathlib import Path

from benchmarks.harness import Result

_NOT_TOPICS = ("__main__", "harness", "corpus")  # the last takes a folder of workbooks
TOPICS = [
    each.name
    for each in pkgutil.iter_modules([str(Path(__file__).parent)])
    if each.name not in _NOT_TOPICS
]


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def ratio(number: float) -> str:
    return figure(number) if number >= 0.1 else f"1/{figure(1 / number)}"


def missed(result: Result) -> bool:
    return result.limit is not None and bool(result.ratio > result.limit)


def line(result: Result) -> str:
    goal = "" if result.limit is None else f"≤ {ratio(result.limit)}"
    ours, peer = (f"{figure(each)} {result.unit}" for each in (result.ours, result.peer))
    cells = (result.name, ours, peer, ratio(result.ratio), goal + ", missed" * missed(result))
    return f"| {' | '.join(cells)} |"


def main(topics: list[str]) -> int:
    if unknown := set(topics) - set(TOPICS):
        sys.exit(f"There is no benchmark {', '.join(unknown)}. Choose from {', '.join(TOPICS)}.")
    sys.stdout.reconfigure(encoding="utf-8")
    print("| Ours / baseline | Ours | Baseline | Ratio | Goal |\n|---|---|---|---|---|")
    misses = 0
    for topic in topics or TOPICS:
        for result in importlib.import_module(f"benchmarks.{topic}").run():
            print(line(result), flush=True)
            misses += missed(result)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
