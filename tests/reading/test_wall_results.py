"""Design results reach the walls of a model."""

import pytest

from structrisk_xl import assess
from workbooks.generate import FOLDER


@pytest.mark.parametrize(
    "table", ["Member,Utilisation\nW2 (Story2),1.2", "Story,Label,Utilisation\nStory2,W2,1.2"]
)
def test_a_wall_is_named_in_full_or_by_its_label_and_storey(table, tmp_path):
    (tmp_path / "walls.csv").write_text(table)
    files = [FOLDER / "samples" / "office.e2k", tmp_path / "walls.csv"]
    results = assess(files, settings={"Use": "office"})
    failing = results[results["verdict"] != ""]
    assert len(results) == 438
    assert failing["level"].tolist() == ["Story2"]
    assert [name[:2] for name in failing["member"]] == ["W2"]
    assert failing["verdict"].str.startswith("fail").all() and (failing["acol_m2"] > 1000).all()
