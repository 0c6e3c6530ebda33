"""The model viewer: one HTML file that holds its data and scripts, and asks for nothing else."""

import base64
import gzip
import json
import re
from importlib.resources import files
from typing import Any

import numpy as np
import shapely

from structrisk_xl.arrays import Floats, Ints
from structrisk_xl.errors import InputError
from structrisk_xl.frame.graphs import Relation, entries, joined, relation
from structrisk_xl.frame.model import Model
from structrisk_xl.report.blocks import fixed
from structrisk_xl.report.case import VERDICT_PENS, Case, Standing
from structrisk_xl.sheets.frame.canvas import Pen
from structrisk_xl.sheets.frame.lists import cut
from structrisk_xl.sheets.frame.scene import PENS, Scene
from structrisk_xl.version import __version__

_AREA_TOPS = (100, 300, 1_000, 3_000)


def viewer_of(case: Case) -> bytes:
    scene = case.scene
    if scene is None or not len(scene.placed):
        raise InputError(
            "The viewer needs a model file, or the members' end coordinates. For this schedule, "
            "write a report (.pdf) instead"
        )
    # Packed, the data cannot end its script element, whatever a member is called.
    data = gzip.compress(json.dumps(_data(case, scene), separators=(",", ":")).encode(), 4, mtime=0)
    own = files(__package__)
    parts = {
        "DATA": base64.b64encode(data).decode(),
        "PLOTLY": files("plotly").joinpath("package_data/plotly.min.js").read_text("utf-8"),
        "VIEWER": own.joinpath("viewer.js").read_text("utf-8"),
    }
    page = own.joinpath("viewer.html").read_text("utf-8")
    return re.sub(r"@(DATA|PLOTLY|VIEWER)@", lambda it: parts[it[1]], page).encode()


def _data(case: Case, scene: Scene) -> dict[str, Any]:
    model, title = scene.model, [case.title[name] for name in ("Project", "Job")]
    origin = model.geometry.origin
    return {
        "title": ", ".join(filter(None, title)) or _source(case),
        "status": " ".join([case.conclusion.status, *case.remarks]),
        "footer": f"structrisk-xl {__version__}. Fingerprint of the inputs: {case.fingerprint}",
        "names": case.names,
        "kind": scene.frame.kind.tolist(),
        "member": model.member.tolist(),
        "ends": np.nan_to_num(model.ends - origin).round(3).ravel().tolist(),
        "level": np.maximum(model.by_row(model.geometry.level, 0), 0).tolist(),
        "levels": model.names.shown,
        "panel": model.bay_of_row.tolist(),
        "bays": _bays(model),
        "falls": _what_falls(model),
        "colours": _colours(case, scene),
        "facts": list(_facts(case, scene).items()),
        "listed": _listed(case, scene),
    }


def _source(case: Case) -> str:
    job = case.assessment.job
    return job.sources[0].name if job and job.sources else "Model viewer"


def _listed(case: Case, scene: Scene) -> dict[str, Any]:
    rows = [action.row for group in case.conclusion.groups for action in group.actions]
    rows += np.flatnonzero(case.standing == Standing.EXPLOSION).tolist()
    if rows:
        return {"title": f"Need action ({len(rows):,})", "rows": rows}
    return {"title": "The highest targets", "rows": scene.placed[:10].tolist()}


def _facts(case: Case, scene: Scene) -> dict[str, list[str]]:
    def of(key: str, form: str, unit: str = "") -> list[str]:
        return [text and text + unit for text in fixed(case.numbers(key).tolist(), form)]

    good = case.assessment.inputs.good
    return {
        "Verdict": [
            verdict or ("not checked" if sound else "error")
            for verdict, sound in zip(case.texts("verdict"), good, strict=True)
        ],
        "What to do": case.texts("remedy"),
        "Ed/Rd": of("utilisation_used", ".3f"),
        "Limit": of("utilisation_limit", ".3f"),
        "Check that governs": case.texts("mode_used"),
        "Target β": of("beta_t", ".2f", " per year"),
        "The code's β": of("beta_code", ".1f", " per year"),
        "Area affected": of("acol_m2", ",.1f", " m²"),
        "People at risk": of("occupants", ",.1f"),
        "Class": case.texts("cc"),
        "Bays that fall": cut(scene.bay_lists[0]).tolist(),
        "Key element": case.texts("key_element"),
        "Explosion check": [
            done or needed
            for done, needed in zip(case.texts("gas_verdict"), case.texts("gas_check"), strict=True)
        ],
        "For an explosion": case.texts("gas_remedy"),
        "Type": scene.frame.kind.tolist(),
        "Level": case.texts("level"),
        "Notes": case.texts("notes"),
    }


def _colours(case: Case, scene: Scene) -> dict[str, Any]:
    """For each way of colouring, its classes and each row's. The first is shown first."""
    area = np.where(np.isnan(scene.acol), 0, 1 + np.searchsorted(_AREA_TOPS, scene.acol))
    bands = [f"Up to {top:,} m²" for top in _AREA_TOPS] + [f"Over {_AREA_TOPS[-1]:,} m²"]

    def way(pens: tuple[Pen, ...], of_row: Ints, names: list[str] | None = None) -> dict[str, Any]:
        classes = [
            {"name": name, "colour": pen.colour, "width": pen.width}
            for pen, name in zip(pens, names or [pen.name for pen in pens], strict=True)
        ]
        return {"classes": classes, "of": of_row.tolist()}

    ways = {
        "Verdict": way(VERDICT_PENS, case.standing),
        "Target": way(PENS, scene.band),
        "Area": way(PENS, area, ["No area", *bands]),
    }
    return ways if case.has_verdicts else {"Target": ways["Target"]} | ways


def _bays(model: Model) -> dict[str, Any]:
    """Each bay as triangles in plan. Bays of one shape share theirs."""
    geometry = model.geometry
    outlines = shapely.to_wkb(geometry.bays.shapes)
    _, first, shape = np.unique(outlines, return_index=True, return_inverse=True)
    meshes = shapely.constrained_delaunay_triangles(geometry.bays.shapes[first])
    return {
        "shapes": [_corners(mesh).ravel().tolist() for mesh in meshes],
        "shape": shape.tolist(),
        "height": geometry.levels.height[geometry.bays.level].round(3).tolist(),
    }


def _corners(triangles: Any) -> Floats:
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].round(3)


def _what_falls(model: Model) -> dict[str, Any]:
    """The load paths, for the page to follow: listed for every member, they would be too long."""
    geometry, collapse = model.geometry, model.collapse
    paths, walls = geometry.paths, geometry.wall_members
    member, piece = entries(geometry.network.pieces)
    spans = ~np.isin(member, walls[~geometry.walls.is_lintel])
    parts = paths.first_part + np.arange(len(geometry.stacks.wall)), walls[geometry.stacks.wall]
    at_node = joined((paths.node_of_piece[piece[spans]], member[spans]), parts)
    return {
        "bays": _lists(collapse.fallen),
        "starts": _lists(collapse.starts),
        "links": _lists(paths.links),
        "members": _lists(relation(*at_node, (paths.links.shape[0], len(geometry.kind)))),
    }


def _lists(related: Relation) -> dict[str, list[int]]:
    return {"start": related.indptr.tolist(), "items": related.indices.tolist()}
