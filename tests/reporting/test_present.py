import re

import pytest
from PIL import Image

from outsample.errors import InputError
from outsample.pipeline import present_figure, present_table
from outsample.reporting.exhibit import Cell, Plot, Table
from outsample.reporting.style import new_figure

PRICES = {"status": "original", "comparable": True, "note": "", "citation": "The Bureau"}
CHANGES = ["window: 20 (the paper has 40)"]


def table():
    return Table([Cell("T^(2/9)", "x", -0.5), Cell("2^i", "x", 1.0)], ("m",), "all")


def figure():
    figure, axes = new_figure()
    axes.plot([1, 2], label="line")
    axes.set(title="Title", xlabel="Time")
    figure.legend(loc="outside lower center")
    return Plot(figure, None, "all")


@pytest.fixture
def tables(tmp_path):
    """Each text form of a table, by its ending."""
    (tmp_path / "revised.csv").write_text("row,x\nT^(2/9),-0.733\n")
    options = {"changes": CHANGES, "published": str(tmp_path / "revised.csv")}
    present_table.present(
        table, {"prices": PRICES}, str(tmp_path / "s/table1"), "Table 1", "", **options
    )
    return {p.name.partition(".")[2]: p.read_text("utf-8") for p in tmp_path.glob("s/*")}


@pytest.mark.parametrize("ending", ["md", "tex", "tabular.tex", "published.tex"])
def test_a_table_names_its_changed_settings_and_its_provider(tables, ending):
    assert "Not the paper's specification: window: 20 (the paper has 40)." in tables[ending]
    assert "Data: The Bureau." in tables[ending]


def test_the_latex_forms(tables):
    assert r"\label{tab:s_table1}" in tables["tex"]
    assert r"T\textsuperscript{2/9} & $-$0.500 \\" + "\n2" + r"\textsuperscript{i}" in tables["tex"]
    bare = re.sub(r"(?m)^%.*\n", "", tables["tabular.tex"])
    assert bare.startswith(r"\begin{tabular}")
    assert bare.strip() in tables["tex"]
    assert "$-$0.500 \\\\\n & \\textit{$-$0.733}" in tables["published.tex"]
    assert r"\label{tab:s_table1_published}" in tables["published.tex"]


def restyled(folder, **restyle):
    present_figure.present(
        figure, {}, str(folder / "figure1"), "", "", changes=CHANGES, restyle=restyle
    )
    return {path.name: path.read_bytes() for path in folder.glob("figure1.*")}


def test_a_restyled_figure_has_its_size_and_leaves_the_audited_copy(tmp_path):
    plain, files = restyled(tmp_path / "a"), restyled(tmp_path / "b", style="slides")
    assert plain.items() <= files.items()
    assert files.keys() - plain == {f"figure1.restyled.{end}" for end in ("pdf", "png", "svg")}
    assert Image.open(tmp_path / "b/figure1.restyled.png").size == (1920, 1080)
    svg = restyled(tmp_path / "c", style="slides", size=[8, 5])["figure1.restyled.svg"]
    assert b'width="576pt" height="360pt"' in svg
    assert b"Not the paper's specification" in svg


def test_every_font_follows_the_font_size(tmp_path):
    def sizes(points):
        style = tmp_path / "mine.mplstyle"
        style.write_text(f"font.size: {points}\nsvg.fonttype: none\n")
        svg = restyled(tmp_path, style=str(style))["figure1.restyled.svg"].decode()
        return sorted({float(size) for size in re.findall(r"([\d.]+)px", svg)})

    small = sizes(9)
    assert len(small) == 2
    assert sizes(18) == pytest.approx([2 * size for size in small])


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "or a preset: slides"), ("font.size: big", "cannot be read"), ("", "sets nothing")],
)
def test_a_bad_style_is_named(tmp_path, content, message):
    if content is not None:
        (tmp_path / "style").write_text(content)
    with pytest.raises(InputError, match=message):
        restyled(tmp_path, style=str(tmp_path / "style"))
