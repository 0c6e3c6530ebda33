"""The calculation report, read back from the PDF."""

import math
import re

import numpy as np
import openpyxl
import pandas as pd
import pdfplumber
import pypdfium2
import pytest
from PIL import Image

import structrisk_xl as sr
from structrisk_xl.reading import table_from_frame
from structrisk_xl.report import blocks, pdf
from structrisk_xl.report.case import Case
from structrisk_xl.report.member_working import MemberWorking
from structrisk_xl.report.workings import MAX_WORKED
from structrisk_xl.schedule.assessment import assess_table
from tests.support.cli import structrisk
from workbooks.generate import FOLDER

SAMPLES = FOLDER / "samples"
ODD_NAMES = ["#x*_$", "</script>", '#panic("x")', "= a // b", "[c] @d \\ `e` -- 'f'"]
COLUMN = {
    **{"Member": "C1", "Type": "column", "Position": "interior", "L": 7.5, "B": 6, "Storeys": 6},
    **{"Use": "office", "Material": "concrete", "Mode": "compression", "Utilisation": 0.99},
    **{"Variable share": 0.28, "Action": "imposed"},
}


def pages_of(path):
    """Each page's text, as PDFium finds it."""

    with pypdfium2.PdfDocument(path.read_bytes()) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def reported(tmp_path, rows, **options):
    sr.assess(pd.DataFrame(rows), output=tmp_path / "job.pdf", **options)
    return pages_of(tmp_path / "job.pdf")


def members_sheet(book):
    sheet = book["Members"]
    header = next(row for row in sheet.iter_rows() if "beta_t" in [cell.value for cell in row])
    rows = sheet.iter_rows(min_row=header[0].row + 1)
    return [{key.value: cell for key, cell in zip(header, row, strict=True)} for row in rows]


def fingerprint_in(text):
    return re.search(r"\b(\w{4}-){3}\w{4}\b", text)[0]


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    Image.new("RGB", (90, 30), "navy").save(folder / "logo.png")
    done = structrisk(
        *("assess", SAMPLES / "office.e2k", SAMPLES / "office-design.csv", "--set", "Use=office"),
        *("-o", folder / "job.xlsx", "-o", folder / "direct.pdf", "--logo", folder / "logo.png"),
        *("--title", "project=Mill Lane", "--title", "Job=2041", "--member", "c1 (story6)"),
    )
    assert done.code == 0, done.err
    return folder


@pytest.fixture
def small(tmp_path):
    rows = [COLUMN, COLUMN | {"Member": "C2", "Utilisation": 0.5}]
    sr.assess(pd.DataFrame(rows), output=[tmp_path / "job.xlsx", tmp_path / "direct.pdf"])
    return tmp_path / "job.xlsx"


def edit(path, header, value):
    book = openpyxl.load_workbook(path)
    members_sheet(book)[0][header].value = value
    book.save(path)


def test_page_one_has_the_conclusion_the_actions_and_what_a_signer_must_know(office):
    first = pages_of(office / "direct.pdf")[0]
    book = openpyxl.load_workbook(office / "job.xlsx", data_only=True)
    ((sheet, cell),) = book.defined_names["summary_status"].destinations
    assert book[sheet][cell.replace("$", "")].value.strip() in first
    failing = [row for row in members_sheet(book) if str(row["verdict"].value).startswith("fail")]
    assert len(failing) == 5
    for row in failing:
        assert row["Member"].value in first
        assert row["remedy"].value in first
    for words in ("reconstruction", "is our decision", "text was not at hand", "wall: 24"):
        assert words in first


def test_every_member_has_the_numbers_of_the_workbook(office):
    pages = pages_of(office / "direct.pdf")
    table = " ".join(
        pages[next(n for n, page in enumerate(pages) if "Every member Acol is" in page) :]
    )
    forms = {"acol_m2": ",.1f", "occupants": ",.1f", "cc_member": "", "pf_t": ".1E"}
    forms |= {"beta_t": ".2f", "k_risk": ".3f", "utilisation_limit": ".3f"}
    rows = members_sheet(openpyxl.load_workbook(office / "job.xlsx", data_only=True))
    rows = [row for row in rows if row["Member"].value]
    assert len(rows) == 438
    for row in rows:
        cells = [row["Member"].value, row["Level"].value]
        cells += [format(row[key].value, form) for key, form in forms.items()]
        if verdict := row["verdict"].value:
            cells.append(f"{row['utilisation_used'].value:.3f}")
        cells.append({"pass": "pass", "fail": "FAIL"}.get(str(verdict)[:4], "not checked"))
        assert " ".join(cells) in table


def test_every_page_has_the_header_the_spaces_to_sign_and_nothing_under_9_pt(office):
    pages = pages_of(office / "direct.pdf")
    for number, page in enumerate(pages, 1):
        for words in ("Project Mill Lane", "Job 2041", f"Page {number} of {len(pages)}"):
            assert words in page
        assert "Checked Signed Date" in page
        assert fingerprint_in(page.partition("Fingerprint of the inputs")[2])
    with pdfplumber.open(office / "direct.pdf") as document:
        # One page of each kind, since letters are slow to read.
        for page in [document.pages[n] for n in (0, 1, 2, 6, 7, -1)]:
            assert min(each["size"] for each in page.chars) > 8.999
            assert max(each["x1"] for each in page.chars) < page.width - 40
            assert len(page.images) == 1


def test_failing_governing_and_named_members_are_worked_and_drawn(office):
    text = " ".join(pages_of(office / "direct.pdf"))
    for name in ("B7 (Story3)", "C6 (Story1)", "C15 (Story2)", "W1 (Story1)", "C1 (Story6)"):
        assert f"{name} Inputs." in text
    assert "Floor Falls with one that needs action" in text
    assert "Area, m² Bays 56.25 1, 2, 3," in text
    assert "taken as an unoccupied roof" in text
    assert not re.search(r"CHOOSE|\.\d{7}|\b[CTG] Eq\.", text)


def test_the_workbook_gives_the_same_report_and_holds_its_fingerprint(office):
    logo = office / "logo.png"
    done = sr.report(office / "job.xlsx", members="C1 (Story6)", logo=logo)
    assert (done.paths, done.complete, done.remarks) == ([office / "job.pdf"], True, [])
    pages = pages_of(office / "job.pdf")
    assert pages == pages_of(office / "direct.pdf")
    job = openpyxl.load_workbook(office / "job.xlsx", data_only=True, read_only=True)["Job"]
    assert fingerprint_in(pages[0]) in [cell for row in job.values for cell in row]


def test_the_working_is_that_of_a_hand_calculation():
    parts = MemberWorking(Case(assess_table(table_from_frame(pd.DataFrame([COLUMN])))), 0).parts()
    lines = [str(line) for part in parts.values() for line in part]
    assert "A_col = A_bay · position · storeys = 45 × 4 × 6 = 1080 m²" in lines
    reduction = 2.4603 * 1080**-0.53278
    assert f"p_t = m · p_1 · r = 1 × 1.0E-05 × {reduction:.4g} = 5.954E-07 per year" in lines
    factor = next(line for line in parts["Limit in compression"] if line.equation[0] == "K")
    assert factor.value == pytest.approx(math.exp(0.241 * (4.857 - 4.7)), abs=2e-4)
    assert "E_d/R_d = 0.99 > 0.962: over its limit" in lines


@pytest.mark.parametrize("method", ["calibrated", "notional"])
def test_the_working_of_any_member_arrives_at_its_results(method):
    choices = {
        "Type": ["beam", "roof beam", "column", "truss"],
        "Position": [None, "corner", "edge"],
        "B": [None, 5],
        "Acol": [None, None, 0.5, 20_000],
        "Ocu": [None, None, 0, 3, 900],
        "Use": ["office", "grandstand"],
        "CC": [None, "CC1", "CC3"],
        "CE": [None, "CE2"],
        "Code class": [None, "CC1", "CC3"],
        "Hours": [None, 50, 3000],
        "Basis": [None, "assessment"],
        "Gas": [None, "no"],
        "Utilisation": [None, 0, 0.8, 1.05],
        "Utilisation shear": [None, 0.9],
        "Material": [None, "steel", "glulam", "masonry"],
        "Mode": [None, "bending", "compression", "tension"],
        "Variable share": [None, 0, 0.6],
        "Action": [None, "wind", "snow", "imposed"],
        "kF": [None, 1.1],
        "Relief": [None, "yes", "no"],
        "Days standing": [None, None, 30, "once"],
        "Beta": [None, None, None, 4.2, 6],
        "Design status": [None, None, None, "overstressed", "not designed"],
    }
    random = np.random.default_rng(18)
    rows = [
        COLUMN | {name: values[random.integers(len(values))] for name, values in choices.items()}
        for _ in range(120 if method == "calibrated" else 30)
    ]
    case = Case(assess_table(table_from_frame(pd.DataFrame(rows)), method=method))
    good, results = np.flatnonzero(case.assessment.inputs.good), case.assessment.results
    assert len(good) > 0.8 * len(rows)
    for row in good:
        parts = MemberWorking(case, row).parts()  # It raises if a step misses its result.
        text = "\n".join(str(line) for part in parts.values() for line in part)
        assert not re.search(r"nan|None|= *$", text, re.MULTILINE)
        assert ("over its limit\n" in text) == (results["overload"][row] > 1 + 1e-9)
    assert pdf.pdf_of(case).startswith(b"%PDF")


def test_like_failures_share_a_working_and_each_keeps_its_figures(tmp_path):
    rows = [COLUMN | {"Member": f"C{n}", "L": 7 + n / 50, "Utilisation": 1} for n in range(150)]
    pages = reported(tmp_path, rows)
    text = " ".join(pages)
    assert text.count(" Inputs. ") <= MAX_WORKED
    assert len(pages) < 20
    assert "more are listed under Every action" in pages[0]
    assert "Contents." in pages[0]
    # 7.5 m by 6 m, as in the hand calculation.
    assert "C25 1,080.0 CC2 5.95E-07 4.857 0.179 0.161 0.241 1.039 0.963 0.962 1.000" in text


def test_a_long_table_keeps_each_members_figures_on_its_line(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "LONG_TABLE", 10)
    names = [f"M{n}" + " WW" * 12 * (n % 13 == 5) for n in range(40)]
    used = [0.5 + n / 100 if n % 3 else None for n in range(40)]
    rows = {"Member": names, "Acol": range(100, 140), "Use": "office", "Utilisation": used}
    reported(tmp_path, rows)
    with pdfplumber.open(tmp_path / "job.pdf") as document:
        lines = [line.split() for line in document.pages[-1].extract_text().splitlines()]
    for n, ratio in enumerate(used):
        line = next(each for each in lines if each[0] == f"M{n}")
        assert f"{100 + n}.0" in line
        assert line[-2:] == ([f"{ratio:.3f}", "pass"] if ratio else ["not", "checked"])


def test_users_text_stays_text(tmp_path):
    rows = [COLUMN | {"Member": name, "Level": name} for name in ODD_NAMES]
    rows.append(COLUMN | {"Member": "W" * 300 + "\n\x07", "Utilisation": 0.1})
    pages = reported(tmp_path, rows, title={"Project": "#x*_$ <b>", "By": "$" * 500})
    for name in ODD_NAMES:
        assert f"{name}, compression: 0.99" in pages[0]
        assert f"{name} Inputs. Level {name};" in " ".join(pages)
    assert all("Project #x*_$ <b>" in page for page in pages)


def test_explosion_groups_and_vents_are_on_page_one(tmp_path):
    tables = {name: SAMPLES / f"flats-{name}.csv" for name in ("sections", "rooms")}
    outputs = [tmp_path / "direct.pdf", tmp_path / "job.xlsx"]
    results = sr.assess(SAMPLES / "flats.csv", output=outputs, **tables)
    pages = pages_of(outputs[0])
    assert re.search(r"columns of section C400 .* Raise steel to", pages[0])
    assert re.search(r"Room kitchen: .* m² of vents, in place of 3.4 m²", pages[0])
    worst = results.set_index("member").loc["C1-1", "gas_pf"]
    assert f"= {worst:.4g} Reliability analysis" in " ".join(pages)
    assert pages_of(sr.report(outputs[1]).paths[0]) == pages


def test_a_stale_workbook_is_worked_out_again_and_says_so(small):
    before = pages_of(small.with_name("direct.pdf"))[0]
    edit(small, "Utilisation", 0.9)
    saved = small.read_bytes()
    assert structrisk("report", small).code == 0
    after = pages_of(small.with_suffix(".pdf"))[0]
    assert "FAIL" in before and "FAIL" not in after
    assert "Run structrisk refresh" in after
    assert fingerprint_in(after) != fingerprint_in(before)
    assert small.read_bytes() == saved


def test_a_refresh_gives_the_workbook_the_fingerprint_of_its_new_report(small):
    edit(small, "Member", "C9")
    assert "Run structrisk refresh" in sr.report(small).remarks[0]
    sr.refresh(small)
    assert sr.report(small).remarks == []
    job = openpyxl.load_workbook(small, data_only=True)["Job"]
    printed = fingerprint_in(pages_of(small.with_suffix(".pdf"))[0])
    assert printed in [cell for row in job.values for cell in row]


def test_a_result_typed_over_is_refused(small):
    edit(small, "verdict", "pass")
    done = structrisk("report", small)
    assert (done.code, "C1" in done.err) == (2, True)
    assert not small.with_suffix(".pdf").exists()


def test_an_incomplete_workbook_cannot_be_signed(small):
    edit(small, "L", -3)
    assert structrisk("report", small, "--member", "C1").code == 1
    pages = pages_of(small.with_suffix(".pdf"))
    assert all("Not for signature" in page and "Signed" not in page for page in pages)
    assert "L must be above 0" in pages[1]


def test_a_report_that_was_marked_is_not_replaced_unasked(small):
    target = sr.report(small).paths[0]
    sr.report(small)
    marked = target.read_bytes() + b"\n1 0 obj\n%%EOF"
    target.write_bytes(marked)
    with pytest.raises(sr.InputError, match="may hold signatures"):
        sr.report(small)
    assert target.read_bytes() == marked


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"members": "C11"}, 'no member is called "C11". Did you mean "C1"'),
        ({"title": {"Checked": "me"}}, "for the checker to fill in"),
        ({"logo": "none.png"}, "does not exist"),
        ({"logo": "text.png"}, "cannot be read as a .png picture"),
        ({"logo": "logo.bmp"}, "must be a picture"),
        ({"members": "C1", "output": "job.xlsx"}, "members= needs a report"),
        ({"output": ["job.pdf", "job.xlsx", "job.html"]}, "end coordinates"),
    ],
)
def test_a_refusal_writes_nothing(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text.png").write_text("no picture")
    with pytest.raises(sr.InputError, match=message):
        sr.assess(pd.DataFrame([COLUMN]), **{"output": ["job.xlsx", "job.pdf"], **options})
    assert [each.name for each in tmp_path.iterdir()] == ["text.png"]


def test_too_many_members_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "MAX_REPORTED", 1)
    with pytest.raises(sr.InputError, match="A report holds 1 members, not 2"):
        reported(tmp_path, [COLUMN, COLUMN])


def test_a_workbook_of_one_member_is_reported_with_its_use_as_typed(tmp_path):
    sr.assess(pd.DataFrame([COLUMN | {"Use": "grandstand"}]), output=tmp_path / "job.xlsx")
    done = sr.report(tmp_path / "job.xlsx")
    assert done.remarks == []
    assert "Use grandstand;" in " ".join(pages_of(done.paths[0]))
