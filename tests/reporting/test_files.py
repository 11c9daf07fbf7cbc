import pandas as pd
import pytest

from outsample.reporting.escaping import latex, markdown
from outsample.reporting.exhibit import Cell, Plot, Table
from outsample.reporting.figure_files import write_figure
from outsample.reporting.grid import Grid
from outsample.reporting.stamps import Stamps
from outsample.reporting.style import new_figure, styled
from outsample.reporting.table_files import write_table

CELLS = [
    Cell(("T=50", "a"), ("φ", "0.5"), -1.2346, stars="*"),
    Cell(("T=50", "a"), ("φ", "0.9"), -0.0001, bold=True),
    Cell(("T=50", "b"), ("φ", "0.5"), None),
]


def test_a_table_has_one_layout_in_three_formats(tmp_path):
    stem = tmp_path / "table1"
    write_table(Table(CELLS, ("T", "m"), "all"), stem, "Table 1", "5% & up", Stamps.of("all", {}))
    csv, md, tex = (stem.with_suffix(end).read_text("utf-8") for end in (".csv", ".md", ".tex"))
    assert csv == "T,m,φ / 0.5,φ / 0.9\nT=50,a,-1.235*,0.000\nT=50,b,,\n"
    assert "| T=50 | a | -1.235\\* | **0.000** |\n|  | b | – |  |" in md
    assert r"\caption{5\% \& up}" in tex
    assert r"\multicolumn{2}{c}{$\varphi$} \\" + "\n" + r"\cmidrule(lr){3-4}" in tex
    assert "Size: all." in md
    assert "Size: all." in tex


def test_two_cells_in_one_place_are_refused(tmp_path):
    with pytest.raises(ValueError, match="Two cells"):
        Grid.of([*CELLS, Cell(CELLS[0].row, "φ / 0.5", 1)], ())


def test_text_stays_text():
    assert latex(r"\input{x} $_^") == r"\textbackslash{}input\{x\} \$\_\textasciicircum{}"
    assert markdown("<b>a|b</b>\n[x](y) _z_ a_b") == r"\<b\>a\|b\</b\> \[x\](y) \_z\_ a_b"


def test_a_figure_has_the_same_bytes_each_time(tmp_path):
    for name in "ab":
        with styled():
            figure, axes = new_figure()
            axes.plot([1, 2])
            plot = Plot(figure, pd.DataFrame({"y": [1 / 3]}), "all")
            write_figure(plot, tmp_path / name, Stamps(["Costs $1 or $2."]))
    for ending in ("png", "pdf", "csv"):
        assert (tmp_path / f"a.{ending}").read_bytes() == (tmp_path / f"b.{ending}").read_bytes()
    assert (tmp_path / "a.csv").read_text() == "y\n0.33333333\n"
