"""Transcriptions as they are typed, pasted from a PDF, or saved by a spreadsheet."""

import pytest

from outsample.errors import InputError
from outsample.reporting.published import Printed, check_keys, read_published


@pytest.mark.parametrize(
    ("text", "value", "rounding", "stars"),
    [
        ("−0.733", -0.733, 5e-4, ""),
        ("– 0.733", -0.733, 5e-4, ""),
        ("(−1.20)∗∗", -1.2, 5e-3, "**"),
        ("0.610 * *", 0.61, 5e-4, "**"),
        ("[.05]†", 0.05, 5e-3, "†"),
        ("12.5\u00a0%", 12.5, 0.05, ""),
        ("1,234.5", 1234.5, 0.05, ""),
        ("1\u2009234\u2009567", 1234567, 0.5, ""),
        ("'0.50", 0.5, 5e-3, ""),
        ("1.2E-03", 0.0012, 5e-5, ""),
        ("1.2 × 10⁻³", 0.0012, 5e-5, ""),
    ],
)
def test_a_number_is_read_however_it_is_set(text, value, rounding, stars):
    printed = Printed.parse(text)
    assert (printed.value, printed.rounding, printed.stars) == (
        value,
        pytest.approx(rounding),
        stars,
    )
    assert Printed.parse(printed.text) == printed


@pytest.mark.parametrize("text", ["APA, AGA", "1 2", "0,733", "1,23", "AR(1)"])
def test_what_is_no_one_number_stays_a_word(text):
    assert Printed.parse(text) == Printed(text)


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ('"# A note, quoted",,\r\nrow,h=1,h=2\r\nn=50 , -0.733,1234.5*\r\n,,\r\n', "utf-8-sig"),
        ("# A note;;\nrow;h=1;h=2\nn=50;–0,733;1.234,5*\n", "cp1252"),
        ("row\th=1\th=2\nn=50\t−0.733\t1,234.5*\n", "utf-16"),
        ("sep=;\nrow;h=1;h=2;\nn=50;-0.733;1234.5*;\n", "utf-8"),
        ('row,h=1,h=2\nn=50,"-0,733","1234,5*"\n', "utf-8"),
    ],
)
def test_a_table_is_read_however_it_is_saved(tmp_path, content, encoding):
    (path := tmp_path / "table1.csv").write_bytes(content.encode(encoding))
    found = {place: (p.value, p.stars) for place, p in read_published(path).items()}
    assert found == {("n=50", "h=1"): (-0.733, ""), ("n=50", "h=2"): (1234.5, "*")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "has no table"),
        ("row,a\nx,1,5\n", "'x' has more cells than the header"),
        ("row,a\nx,1\nx,2\n", "two entries for x, a"),
        ("PK\x03\x04\0\0", "is no text file"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, content, message):
    (path := tmp_path / "table1.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        read_published(path)


def test_a_key_that_names_no_cell_is_refused_with_the_nearest(tmp_path):
    cells = {("n=50", "mean"), ("n=100", "median")}
    with pytest.raises(InputError, match=r"no row 'n = 50'\. Did you mean 'n=50'"):
        check_keys(tmp_path, [("n = 50", "mean")], cells, complete=False)
    check_keys(tmp_path, [("n=200", "mean"), ("n=50", "median")], cells, complete=False)
    with pytest.raises(InputError, match=r"no column 'medain'\. Did you mean 'median'"):
        check_keys(tmp_path, [("n=100", "medain")], cells, complete=True)
    with pytest.raises(InputError, match="no cell at n=50, median"):
        check_keys(tmp_path, [("n=50", "median")], cells, complete=True)
