"""One invented building, and a writer of it for each format of model file.

It has three bays of 6 m by two of 5 m, and two storeys of 3 m. Steel columns and beams carry
concrete slabs, and a concrete gable wall stands in place of the frame at X = 18. Each slab has an
opening of 2 m by 2 m.
"""

from dataclasses import dataclass
from itertools import count, pairwise, product

import xlsxwriter

STOREYS = {"Base": 0.0, "Story1": 3.0, "Story2": 6.0}
OPENING = (2, 2, 4, 4)
METRES = {"m": 1.0, "mm": 0.001, "ft": 0.3048, "in": 0.0254}


@dataclass
class Building:
    members: list
    surfaces: list
    openings: list
    supports: list

    @property
    def joints(self):
        shapes = [*self.members, *self.surfaces, *self.openings]
        return dict(zip(dict.fromkeys(p for shape in shapes for p in shape), count(1)))


def _panel(x0, y0, x1, y1, z):
    return ((x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z))


def building(*, meshed=False, has_openings=True):
    """Where a format has no openings, or the slab is meshed, its pieces lie round the hole."""
    members, surfaces, openings = [], [], []
    for low, z in pairwise(STOREYS.values()):
        members += [((x, y, low), (x, y, z)) for x, y in product((0, 6, 12), (0, 5, 10))]
        members += [((x, y, z), (x + 6, y, z)) for x, y in product((0, 6, 12), (0, 5, 10))]
        members += [((x, y, z), (x, y + 5, z)) for x, y in product((0, 6, 12), (0, 5))]
        if has_openings and not meshed:
            surfaces.append(_panel(0, 0, 18, 10, z))
            openings.append(_panel(*OPENING, z))
        else:
            xs, ys = (range(0, 19, 2), range(11)) if meshed else ((0, 2, 4, 18), (0, 2, 4, 10))
            for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
                if not (x0 == 2 and 2 <= y0 < 4):
                    surfaces.append(_panel(x0, y0, x1, y1, z))
        ys, zs = (range(11), (low, low + 1.5, z)) if meshed else ((0, 10), (low, z))
        for (y0, y1), (z0, z1) in product(pairwise(ys), pairwise(zs)):
            surfaces.append(((18, y0, z0), (18, y1, z0), (18, y1, z1), (18, y0, z1)))
    made = Building(members, surfaces, openings, [])
    made.supports = [joint for joint in made.joints if joint[2] == 0]
    return made


def _lengths(values, unit):
    return [f"{value / METRES[unit]:.12g}" for value in values]


def _is_column(member):
    return member[0][2] != member[1][2]


def e2k(made, unit="m"):
    names, heights = list(STOREYS), list(STOREYS.values())
    points = {}

    def storey(joint):
        return next(index for index, z in enumerate(heights) if z >= joint[2])

    def point(joint):
        plan = (*joint[:2], heights[storey(joint)] - joint[2])
        return f'"{points.setdefault(plan, len(points) + 1)}"'

    objects = []
    for n, (low, high) in enumerate(made.members, start=1):
        kind, down = "COLUMN" if _is_column((low, high)) else "BEAM", storey(high) - storey(low)
        objects.append(f'LINE "{kind[0]}{n}" {kind} {point(low)} {point(high)} {down}')
        objects.append(f'LINEASSIGN "{kind[0]}{n}" "{names[storey(high)]}" SECTION "HE300B"')
    for n, shape in enumerate(made.surfaces + made.openings, start=1):
        top = max(map(storey, shape))
        downs = " ".join(str(top - storey(joint)) for joint in shape)
        objects.append(f'AREA "A{n}" PANEL 4 {" ".join(map(point, shape))} {downs}')
        what = 'OPENING "Yes"' if shape in made.openings else 'SECTION "Shell"'
        objects.append(f'AREAASSIGN "A{n}" "{names[top]}" {what}')
    objects += [f'POINTASSIGN {point(each)} "Base" RESTRAINT "UX UY UZ"' for each in made.supports]
    lines = [
        'PROGRAM "ETABS" VERSION "21.0.0"',
        f'UNITS "KN" "{unit.upper()}" "C"',
        *(f'STORY "{name}" HEIGHT {_lengths([3], unit)[0]}' for name in names[:0:-1]),
        'STORY "Base" ELEV 0',
        'MATERIAL "Frame" TYPE "Steel"',
        'MATERIAL "Mix 1" TYPE "Concrete"',
        'FRAMESECTION "HE300B" MATERIAL "Frame"',
        'SHELLPROP "Shell" PROPTYPE "Slab" MATERIAL "Mix 1"',
        *(f'POINT "{n}" {" ".join(_lengths(plan, unit))}' for plan, n in points.items()),
        *objects,
        "END",
    ]
    return "\n".join(f"  {line}" for line in lines) + "\n"


def _sap_tables(made, unit):
    joints = made.joints
    members, surfaces = list(enumerate(made.members, 1)), list(enumerate(made.surfaces, 1))
    return {
        "Program Control": ("ProgramName CurrUnits", [["SAP2000", f"KN, {unit}, C"]]),
        "Material Properties 01 - General": (
            "Material Type",
            [["Frame", "Steel"], ["Mix 1", "Concrete"]],
        ),
        "Frame Section Properties 01 - General": ("SectionName Material", [["HE300B", "Frame"]]),
        "Area Section Properties": ("Section Material", [["Shell", "Mix 1"]]),
        "Joint Coordinates": (
            "Joint XorR Y Z",
            [[n, *_lengths(p, unit)] for p, n in joints.items()],
        ),
        "Connectivity - Frame": (
            "Frame JointI JointJ",
            [[n, *map(joints.get, ends)] for n, ends in members],
        ),
        "Connectivity - Area": (
            "Area NumJoints Joint1 Joint2 Joint3 Joint4",
            [[n, 4, *map(joints.get, shape)] for n, shape in surfaces],
        ),
        "Joint Restraint Assignments": ("Joint U3", [[joints[p], "Yes"] for p in made.supports]),
        "Frame Section Assignments": ("Frame AnalSect", [[n, "HE300B"] for n, _ in members]),
        "Area Section Assignments": ("Area Section", [[n, "Shell"] for n, _ in surfaces]),
    }


def s2k(made, unit="m"):
    lines = []
    for title, (keys, rows) in _sap_tables(made, unit).items():
        lines.append(f'TABLE:  "{title.upper()}"')
        for row in rows:
            texts = [f'"{value}"' if " " in str(value) else value for value in row]
            lines.append("".join(f"   {k}={v}" for k, v in zip(keys.split(), texts, strict=True)))
    return "\n".join([*lines, "END TABLE DATA", ""])


def std(made, unit="m"):
    joints, first = made.joints, len(made.members) + 1

    def incidences(shapes, start):
        return [f"{n} {' '.join(str(joints[p]) for p in s)};" for n, s in enumerate(shapes, start)]

    lines = [
        "STAAD SPACE",
        f"UNIT {({'m': 'METER', 'mm': 'MMS', 'ft': 'FEET', 'in': 'INCHES'})[unit]} KN",
        "JOINT COORDINATES",
        *(f"{n} {' '.join(_lengths((y, z, x), unit))};" for (x, y, z), n in joints.items()),
        "MEMBER INCIDENCES",
        *incidences(made.members, 1),
        "ELEMENT INCIDENCES SHELL",
        *incidences(made.surfaces, first),
        "MEMBER PROPERTY EUROPEAN",
        f"1 TO {first - 1} TABLE ST HE300B",
        "CONSTANTS",
        f"MATERIAL STEEL MEMB 1 TO {first - 1}",
        f"MATERIAL CONCRETE MEMB {first} TO 9999",
        "SUPPORTS",
        f"{' '.join(str(joints[p]) for p in made.supports)} PINNED",
        "FINISH",
    ]
    return "\n".join(lines) + "\n"


def mgt(made, unit="m"):
    joints = made.joints
    kinds = ["BEAM, 1"] * len(made.members) + ["PLATE, 2"] * len(made.surfaces)
    shapes = zip(count(1), kinds, made.members + made.surfaces)
    lines = [
        "*UNIT    ; Unit System",
        f"KN, {unit.upper()}, KJ, C",
        "*NODE",
        *(f"{n}, {', '.join(_lengths(p, unit))}" for p, n in joints.items()),
        "*ELEMENT",
        *(f"{n}, {kind}, 1, {', '.join(str(joints[p]) for p in s)}, 0" for n, kind, s in shapes),
        "*MATERIAL\n1, STEEL, Frame, 0\n2, CONC, Mix 1, 0",
        "*SECTION\n1, DBUSER, HE300B, CC",
        "*STORY",
        *(f"NAME={name}, {_lengths([z], unit)[0]}, YES" for name, z in STOREYS.items()),
        "*CONSTRAINT",
        f"{' '.join(str(joints[p]) for p in made.supports)}, 111000,",
        "*ENDDATA",
    ]
    return "\n".join(lines) + "\n"


def ifc(made, unit="m"):
    """As the programs write it, with each beam's edge stopping 0.3 m short of its joints."""
    lines = []

    def add(kind, *values):
        lines.append(f"#{len(lines) + 1}=IFC{kind}({','.join(map(str, values))});")
        return f"#{len(lines)}"

    def rooted(kind, name, *values):
        return add(kind, f"'{len(lines):022}'", "$", f"'{name}'", "$", *values)

    def listed(items):
        return f"({','.join(items)})"

    def point(position):
        return add("CARTESIANPOINT", listed(f"{each / METRES[unit]:.9f}" for each in position))

    def item(kind, name, shape, *values):
        topology = add("TOPOLOGYREPRESENTATION", "$", "$", "$", f"({shape})")
        shape = add("PRODUCTDEFINITIONSHAPE", "$", "$", f"({topology})")
        return rooted(f"STRUCTURAL{kind}", name, "$", "$", shape, *values)

    def bound(kind, shape):
        return add(kind, add("POLYLOOP", listed(map(point, shape))), ".T.")

    metre = add("SIUNIT", "*", ".LENGTHUNIT.", {"m": "$", "mm": ".MILLI."}[unit], ".METRE.")
    rooted("PROJECT", "Invented", "$", "$", "$", "$", add("UNITASSIGNMENT", f"({metre})"))
    for name, z in STOREYS.items():
        rooted("BUILDINGSTOREY", name, *"$$$$$", f"{z / METRES[unit]:.1f}")
    held = add("BOUNDARYNODECONDITION", "$", *["IFCBOOLEAN(.T.)"] * 3, *"$$$")
    joints, members, surfaces = {}, [], []
    for joint, n in made.joints.items():
        vertex, condition = add("VERTEXPOINT", point(joint)), held if joint[2] == 0 else "$"
        joints[joint] = item("POINTCONNECTION", n, vertex, condition, "$")
    for n, ends in enumerate(made.members, start=1):
        faces = [
            [a + 0.3 * ((b > a) - (b < a)) for a, b in zip(*pair, strict=True)]
            for pair in (ends, ends[::-1])
        ]
        edge = add("EDGE", *(add("VERTEXPOINT", point(each)) for each in faces))
        members.append(item("CURVEMEMBER", n, edge, ".RIGID_JOINED_MEMBER.", "$"))
        for end in ends:
            rooted("RELCONNECTSSTRUCTURALMEMBER", "", members[-1], joints[end], *"$$$$")
    for n, shape in enumerate(made.surfaces, start=1):
        holes = [each for each in made.openings if {p[2] for p in shape} == {each[0][2]}]
        bounds = [*(bound("FACEBOUND", each) for each in holes), bound("FACEOUTERBOUND", shape)]
        surfaces.append(item("SURFACEMEMBER", n, add("FACE", listed(bounds)), ".SHELL.", "$"))
    steel = add("MATERIAL", "'Frame'", "$", "'Steel'")
    profile = add("RECTANGLEPROFILEDEF", ".AREA.", "'HE300B'", "$", 1.0, 1.0)
    profile = add("MATERIALPROFILE", "$", "$", steel, profile, "$", "$")
    profiles = add("MATERIALPROFILESET", "$", "$", f"({profile})", "$")
    rooted("RELASSOCIATESMATERIAL", "", listed(members), profiles)
    concrete = add("MATERIAL", "'Mix 1'", "$", "'Concrete'")
    rooted("RELASSOCIATESMATERIAL", "", listed(surfaces), concrete)
    head = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
    head += "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;"
    return "\n".join([head, *lines, "ENDSEC;", "END-ISO-10303-21;", ""])


def _titled(tables, unit):
    """Sheets as SAP2000 and ETABS save them: a title, headers, units, and then the rows."""
    short = {"Material Properties": "MatProp", "Frame Section Properties": "Frame Props"}
    sheets = {}
    for title, (keys, rows) in tables.items():
        start, *rest = title.partition(" 01")
        units = [unit if key in ("XorR", "X", "Y", "Z") else "Text" for key in keys.split()]
        sheets["".join([short.get(start, start), *rest])] = [
            [f"TABLE:  {title}"],
            keys.split(),
            units,
            *rows,
        ]
    return sheets


def sap_workbook(made, unit="m"):
    return _titled(_sap_tables(made, unit), unit)


def etabs_workbook(made, unit="m"):
    joints = made.joints
    members, areas = enumerate(made.members, 1), list(enumerate(made.surfaces + made.openings, 1))
    lines = [[n, *map(joints.get, ends), _is_column(ends)] for n, ends in members]
    rows = {"Floor": [], "Wall": [], "Null Area": []}
    for n, shape in areas:
        kind = "Wall" if shape[0][2] != shape[2][2] else "Floor"
        rows["Null Area" if shape in made.openings else kind].append([n, *map(joints.get, shape)])
    ends, corners = "UniqueName UniquePtI UniquePtJ", "UniquePt1 UniquePt2 UniquePt3 UniquePt4"
    tables = {
        "Point Object Connectivity": (
            "UniqueName X Y Z",
            [[n, *_lengths(p, unit)] for p, n in joints.items()],
        ),
        "Column Object Connectivity": (ends, [row[:3] for row in lines if row[3]]),
        "Beam Object Connectivity": (ends, [row[:3] for row in lines if not row[3]]),
        **{f"{kind} Object Connectivity": (f"UniqueName {corners}", rows[kind]) for kind in rows},
        "Area Assigns - Sect Prop": (
            "UniqueName SectProp",
            [[n, "Opening" if shape in made.openings else "Shell"] for n, shape in areas],
        ),
        "Slab Property Definitions": ("Name Material", [["Shell", "Mix 1"]]),
        "Mat Prop - General": ("Material Type", [["Mix 1", "Concrete"]]),
        "Joint Assigns - Restraints": (
            "UniqueName UZ",
            [[joints[p], "Yes"] for p in made.supports],
        ),
    }
    return _titled(tables, unit)


def saf_workbook(made, unit="m"):
    joints = made.joints

    def drawn(prefix, shapes, *more):
        nodes = (";".join(f"N{joints[p]}" for p in shape) for shape in shapes)
        return [[f"{prefix}{n}", each, *more] for n, each in enumerate(nodes, start=1)]

    edges = "Line;Line;Line;Line"
    return {
        "StructuralMaterial": [["Name", "Type"], ["Mix 1", "Concrete"]],
        "StructuralPointConnection": [
            ["Name", *(f"Coordinate {axis} [{unit}]" for axis in "XYZ")],
            *([f"N{n}", *_lengths(p, unit)] for p, n in joints.items()),
        ],
        "StructuralCurveMember": [["Name", "Nodes"], *drawn("B", made.members)],
        "StructuralSurfaceMember": [
            ["Name", "Nodes", "Edges", "Material"],
            *drawn("S", made.surfaces, edges, "Mix 1"),
        ],
        "StructuralSurfaceMemberOpening": [
            ["Name", "Nodes", "Edges"],
            *drawn("O", made.openings, edges),
        ],
        "StructuralPointSupport": [
            ["Name", "Node", "uz"],
            *drawn("Sn", [[each] for each in made.supports], "Rigid"),
        ],
    }


TEXT_FORMATS = {"e2k": e2k, "s2k": s2k, "std": std, "mgt": mgt, "ifc": ifc}
WORKBOOKS = {"sap": sap_workbook, "etabs": etabs_workbook, "saf": saf_workbook}


def content_of(form, *, meshed=False, unit="m"):
    """The building's text, or its sheets."""
    made = building(meshed=meshed, has_openings=form in ("e2k", "ifc", "etabs", "saf"))
    return (TEXT_FORMATS | WORKBOOKS)[form](made, unit)


def save(folder, form, content):
    if isinstance(content, str):
        (path := folder / f"model.{form}").write_text(content, encoding="utf-8")
        return path
    with xlsxwriter.Workbook(path := folder / f"{form}.xlsx", {"strings_to_numbers": True}) as book:
        for name, rows in content.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path
