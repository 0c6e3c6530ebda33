"""The model viewer, in headless Chromium."""

import io
import math
import os
import shutil

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import structrisk_xl as sr
from structrisk_xl.report.case import Case
from structrisk_xl.report.viewer import viewer_of
from structrisk_xl.schedule.job import Job, assess_job
from workbooks.generate import FOLDER

QUIET = "disable-quic no-first-run disable-background-networking disable-component-update"
FLAGS = [f"--{flag}" for flag in (*QUIET.split(), "disable-sync", "enable-unsafe-swiftshader")]
ODD_NAME = "</script><img src=x onerror=alert(1)>#x*_$"
RED = (0xA0, 0x0D, 0x18)


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        program = None
    if program is None:
        stop = pytest.fail if os.environ.get("STRUCTRISK_REQUIRE_CHROMIUM") else pytest.skip
        stop("The viewer's tests need playwright, and chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def opened(browser):
    """Opens a viewer. It must ask for nothing but its own file, and raise no error."""
    page, events = browser.new_page(viewport={"width": 1000, "height": 640}), []
    page.set_default_timeout(120_000)
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.on("dialog", events.append)
    page.on("console", lambda note: events.append(note.text) if note.type == "error" else None)

    def open_file(path):
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]")
        assert events.pop(0) == path.as_uri()
        return page

    yield open_file
    page.close()
    assert not events


def facts(page):
    return dict(zip(*(page.locator(tag).all_inner_texts() for tag in ("dt", "dd")), strict=True))


def shaded_pixels(page):
    return page.evaluate("""() => {
        const canvas = document.getElementById("falling");
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 3] > 100).length;
    }""")


def click_on_red(page):
    """Where Plotly has really drawn the one failing member."""
    page.wait_for_timeout(500)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    picture = np.array(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), int)
    red = abs(picture - RED).sum(axis=2) < 30
    legend, model = (page.locator(each).bounding_box() for each in ("#legend", "#model"))
    red[: int(legend["y"] + legend["height"])] = False
    red[:, int(model["width"]) :] = False
    down, across = np.nonzero(red)
    assert len(down) > 20
    place = float(np.median(across)), float(np.median(down))
    page.mouse.click(*place)
    return place


def test_a_click_shows_what_falls_with_a_member_before_and_after_turning(opened, tmp_path):
    rows = [
        dict(zip(("X1", "Y1", "Z1", "X2", "Y2", "Z2"), (x, y, z - 3, x, y, z), strict=True))
        for z in (3, 6) for x in (0, 6, 12) for y in (0, 5)
    ]  # fmt: skip
    rows += [
        dict(zip(("X1", "Y1", "Z1", "X2", "Y2", "Z2"), (*a, z, *b, z), strict=True))
        for z in (3, 6)
        for a, b in [((x, 0), (x, 5)) for x in (0, 6, 12)]
        + [((x, y), (x + 6, y)) for x in (0, 6) for y in (0, 5)]
    ]
    members = pd.DataFrame(rows).assign(Use="office", Utilisation=0.5)
    members["Member"] = [f"M{n}" for n in range(len(rows))]
    members.loc[2, ["Member", "Utilisation"]] = ODD_NAME, 1.2
    sr.assess(members, output=tmp_path / "job.html", title={"Project": ODD_NAME})
    page = opened(tmp_path / "job.html")
    assert page.inner_text("#title") == ODD_NAME

    place = click_on_red(page)
    assert page.inner_text("#name") == ODD_NAME
    # An edge column takes two bays of 30 m² on each of two levels, at one person to 30 m².
    assert "in part (4)" in page.inner_text("#legend")
    assert shaded_pixels(page) > 5_000
    shown = facts(page)
    assert (shown["Area affected"], shown["People at risk"]) == ("120.0 m²", "4.0")
    assert shown["Target β"] == f"{float(sr.target_beta(120, 2)):.2f} per year"
    assert (shown["Limit"], shown["What to do"]) == ("1.000", "Add 20 % to its resistance.")

    page.keyboard.press("Escape")
    assert (page.inner_text("#name"), shaded_pixels(page)) == ("", 0)
    page.mouse.move(100, 150)
    page.mouse.down()
    page.mouse.move(140, 160, steps=2)
    page.mouse.up()
    page.mouse.wheel(0, 100)
    assert page.inner_text("#name") == ""
    assert math.dist(click_on_red(page), place) > 15
    assert page.inner_text("#name") == ODD_NAME


def test_search_levels_and_colours_on_a_model_with_walls_and_slabs(opened, tmp_path):
    sources = (FOLDER / "samples" / "office.e2k", FOLDER / "samples" / "office-design.csv")
    case = Case(assess_job(Job(sources, {"Use": "office"})))
    (tmp_path / "job.html").write_bytes(viewer_of(case))
    page, model = opened(tmp_path / "job.html"), case.scene.model
    assert page.locator("#listed button").count() == 5

    for name in ("C6 (Story1)", "W1 (Story2)", "B7 (Story3)"):
        page.fill("#search", name.lower())
        page.press("#search", "Enter")
        row = case.names.index(name)
        assert page.inner_text("#name") == name
        assert f"fall with it ({len(model.rows_falling_with(row)) - 1})" in page.inner_text(
            "#legend"
        )
        assert f"in part ({len(model.bays_falling_with(row))})" in page.inner_text("#legend")

    page.keyboard.press("Escape")
    page.select_option("#level", label="Story3")
    assert "Over the code's limit (1)" in page.inner_text("#legend")
    assert "The risk asks for more" not in page.inner_text("#legend")
    for way, words in (("Target", "β 4.5 to 4.7"), ("Area", "Up to 100 m²")):
        page.select_option("#colour", way)
        assert words in page.inner_text("#legend")
