"""Writes a table as CSV, Markdown and LaTeX."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from outsample.files.atomic import write_text
from outsample.reporting.audit import SYMBOLS, VERDICTS, Finding
from outsample.reporting.escaping import latex, markdown
from outsample.reporting.exhibit import Cell, Table, key
from outsample.reporting.grid import Grid


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(rows)
    return buffer.getvalue()


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """A table of Markdown cells, of which the first ``labels`` columns are aligned left."""
    rule = [":--"] * labels + ["--:"] * (len(header) - labels)
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, rule, *rows))


def as_csv(grid: Grid) -> str:
    """Every row with its full label; an entry without a value is left empty."""
    rows = (
        [*label, *("" if cell is None or cell.missing else cell.text for cell in cells)]
        for label, _, cells in grid.body()
    )
    return csv_text([[*grid.row_headers, *map(key, grid.columns)], *rows])


def _legend(findings: Sequence[Finding]) -> list[str]:
    given = {finding.verdict for finding in findings}
    symbols = ", ".join(f"{SYMBOLS[v]} {v}" for v in VERDICTS if v in given)
    fitted = "; † rests on a reading chosen by fit" * any(f.fitted for f in findings)
    return [f"Below each number stands the published one: {symbols}{fitted}."] * bool(findings)


def as_markdown(grid: Grid, title: str, notes: Sequence[str], findings: Sequence[Finding]) -> str:
    """Each audited cell has its verdict, and below our number the published one."""
    audited = {(finding.row, finding.column): finding for finding in findings}
    notes = [*_legend(findings), *notes]

    def entry(cell: Cell | None) -> str:
        if cell is None:
            return ""
        ours = f"**{markdown(cell.text)}**" if cell.bold else markdown(cell.text)
        if (found := audited.get((key(cell.row), key(cell.column)))) is None:
            return ours
        mark = SYMBOLS[found.verdict] + "†" * found.fitted
        if found.verdict == "quoted" and cell.text == found.published:
            return f"{mark}\N{NO-BREAK SPACE}{ours}"
        return f"{ours}<br>{mark}\N{NO-BREAK SPACE}{markdown(found.published)}"

    header = [markdown(text) for text in (*grid.row_headers, *map(key, grid.columns))]
    rows = ([*map(markdown, shown), *map(entry, cells)] for _, shown, cells in grid.body())
    table = markdown_table(header, rows, len(grid.row_headers))
    return f"**{markdown(title)}**\n\n{table}" + "".join(f"\n{markdown(n)}\n" for n in notes)


def as_latex(grid: Grid, title: str, notes: Sequence[str]) -> str:
    """A float that needs the package booktabs; with graphicx, a wide one shrinks to fit."""

    def entry(cell: Cell | None) -> str:
        if cell is None:
            return ""
        text = latex(cell.text if isinstance(cell.value, str) else cell.text.replace("-", "−"))
        return f"\\textbf{{{text}}}" if cell.bold else text

    def line(entries: Iterable[str]) -> str:
        return " & ".join(entries) + r" \\"

    labels = len(grid.row_headers)
    *groups, names = grid.header_rows()
    head = []
    for level in groups:
        spans = [f"\\multicolumn{{{span}}}{{c}}{{{latex(text)}}}" for text, span in level]
        rules, first = [], labels + 1
        for text, span in level:
            rules += [f"\\cmidrule(lr){{{first}-{first + span - 1}}}"] * bool(text)
            first += span
        head += [line([""] * labels + spans), " ".join(rules)]
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize",
        f"\\caption{{{latex(title)}}}",
        f"\\sbox0{{\\begin{{tabular}}{{{'l' * labels}{'r' * len(grid.columns)}}}",
        r"\toprule",
        *head,
        line(map(latex, (*grid.row_headers, *(text for text, _ in names)))),
        r"\midrule",
        *(line([*map(latex, shown), *map(entry, cells)]) for _, shown, cells in grid.body()),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\ifdefined\resizebox",
        r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi",
        r"\else\usebox0\fi",
        r"\par\smallskip\raggedright " + latex(" ".join(notes)).replace("--", "-{}-"),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def write_table(
    table: Table,
    stem: Path,
    label: str,
    caption: str,
    stamps: Sequence[str],
    findings: Sequence[Finding] = (),
) -> None:
    """Write ``stem`` with the endings csv, md and tex."""
    grid = Grid.of(table.cells, table.row_headers)
    notes = [*table.notes, *stamps]
    write_text(stem.with_suffix(".csv"), as_csv(grid))
    write_text(stem.with_suffix(".md"), as_markdown(grid, f"{label}. {caption}", notes, findings))
    write_text(stem.with_suffix(".tex"), as_latex(grid, caption, notes))
