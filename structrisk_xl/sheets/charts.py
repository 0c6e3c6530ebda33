"""Native charts, which follow their cells, all in one look."""

from typing import Any

from structrisk_xl.sheets.book_base import BookBase
from structrisk_xl.sheets.styles import GREY, INK


def axis(title: str, *, log: bool = False, **options: Any) -> dict[str, Any]:
    """An axis whose `title` includes its unit. `options` are XlsxWriter's: min, max, num_format."""
    return {
        "name": title,
        "name_font": {"size": 11, "bold": False},
        "num_font": {"size": 11},
        "label_position": "low",
        "crossing": "min",
        "line": {"color": GREY},
        "major_gridlines": {"visible": True, "line": {"color": "#E3E3E3", "width": 0.5}},
        **({"log_base": 10} if log else {}),
        **options,
    }


def new_chart(
    book: BookBase, title: str, x: dict[str, Any], y: dict[str, Any], kind: str = "scatter"
) -> Any:
    chart = book.workbook.add_chart({"type": kind})
    chart.set_title({"name": title, "name_font": {"size": 11, "color": INK}})
    chart.set_x_axis(x)
    chart.set_y_axis(y)
    chart.set_legend({"position": "bottom", "font": {"size": 11}})
    chart.show_hidden_data()
    return chart


def add_line(
    chart: Any,
    name: str,
    x: object,
    y: object,
    colour: str,
    dash: str = "solid",
    width: float = 1.5,
) -> None:
    """`x` and `y` are ranges. Tell lines apart by `dash` too, for printing in black and white."""
    line = {"color": colour, "width": width, "dash_type": dash}
    _add(chart, name, x, y, line, {"type": "none"})


def add_points(
    chart: Any, name: str, x: object, y: object, colour: str, shape: str = "circle", size: int = 5
) -> None:
    marker = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
    _add(chart, name, x, y, {"none": True}, marker)


def _add(chart: Any, name: str, x: object, y: object, line: Any, marker: Any) -> None:
    series = {"name": name, "categories": f"={x}", "values": f"={y}"}
    chart.add_series({**series, "line": line, "marker": marker})
