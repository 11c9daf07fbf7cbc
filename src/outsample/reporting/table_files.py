"""Writes a table as CSV, Markdown and LaTeX."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from outsample.files.atomic import write_text
from outsample.reporting import legend
from outsample.reporting.audit import Finding
from outsample.reporting.escaping import latex, markdown
from outsample.reporting.exhibit import Cell, Table, key
from outsample.reporting.grid import Grid
from outsample.reporting.stamps import Stamps

_MINUS = re.compile(r"(?<!\w)-(?=[\d.])")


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
    if not findings:
        return []
    marks = [f"{mark} {word}" for mark, word, _ in legend.tally(findings)]
    if any(finding.fitted for finding in findings):
        marks.append("† rests on a reading tuned to the paper's numbers")
    return [f"Below each number stands the published one: {', '.join(marks)}."]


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
        mark = legend.mark(found)
        if found.verdict == "quoted" and cell.text == found.published:
            return f"{mark}\N{NO-BREAK SPACE}{ours}"
        return f"{ours}<br>{mark}\N{NO-BREAK SPACE}{markdown(found.published)}"

    header = [markdown(text) for text in (*grid.row_headers, *map(key, grid.columns))]
    rows = ([*map(markdown, shown), *map(entry, cells)] for _, shown, cells in grid.body())
    table = markdown_table(header, rows, len(grid.row_headers))
    return f"**{markdown(title)}**\n\n{table}" + "".join(f"\n{markdown(n)}\n" for n in notes)


def as_tabular(grid: Grid, findings: Sequence[Finding] = ()) -> str:
    """A tabular that needs the package booktabs; ``findings`` add the published numbers."""
    published = {(finding.row, finding.column): finding.published for finding in findings}

    def ours(cell: Cell | None) -> str:
        if cell is None:
            return ""
        text = latex(_MINUS.sub("−", cell.text))
        return f"\\textbf{{{text}}}" if cell.bold else text

    def theirs(cell: Cell | None) -> str:
        text = published.get((key(cell.row), key(cell.column)), "") if cell else ""
        return f"\\textit{{{latex(_MINUS.sub('−', text))}}}" if text else ""

    def line(entries: Iterable[str]) -> str:
        return " & ".join(entries) + r" \\"

    labels = len(grid.row_headers)
    *groups, names = grid.header_rows()
    lines = [f"\\begin{{tabular}}{{{'l' * labels}{'r' * len(grid.columns)}}}", r"\toprule"]
    for level in groups:
        spans = [f"\\multicolumn{{{span}}}{{c}}{{{latex(text)}}}" for text, span in level]
        rules, first = [], labels + 1
        for text, span in level:
            if text:
                rules.append(f"\\cmidrule(lr){{{first}-{first + span - 1}}}")
            first += span
        lines += [line([""] * labels + spans), " ".join(rules)]
    lines += [line(map(latex, (*grid.row_headers, *(text for text, _ in names)))), r"\midrule"]
    for _, shown, cells in grid.body():
        lines.append(line([*map(latex, shown), *map(ours, cells)]))
        if any(below := [theirs(cell) for cell in cells]):
            lines.append(line([""] * labels + below) + r"\addlinespace[2pt]")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])


def as_float(tabular: str, title: str, name: str, notes: Sequence[str]) -> str:
    """A float with the label ``tab:<name>``; with graphicx, a large one shrinks to fit the page."""
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize",
        f"\\caption{{{latex(title)}}}",
        f"\\label{{tab:{name}}}",
        f"\\sbox0{{{tabular}}}",
        r"\ifdefined\resizebox",
        r"\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi",
        r"\ifdim\dimexpr\ht0+\dp0>.8\textheight\sbox0{\resizebox*{!}{.8\textheight}{\usebox0}}\fi",
        r"\fi",
        r"\usebox0",
        r"\par\smallskip\raggedright " + latex(" ".join(notes)).replace("--", "-{}-"),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def write_table(
    table: Table,
    stem: Path,
    label: str,
    caption: str,
    stamps: Stamps,
    findings: Sequence[Finding] = (),
) -> None:
    """Write ``stem`` with the endings csv, md, tex, tabular.tex and published.tex."""
    grid = Grid.of(table.cells, table.row_headers)
    notes = [*table.notes, *stamps.warnings, *stamps.facts]
    name, tabular = f"{stem.parent.name}_{stem.name}", as_tabular(grid)
    comments = "".join(f"% {' '.join(note.split())}\n" for note in notes)
    below = "In italics below ours stand the published numbers."
    both = [below if findings else "No published number belongs to this table.", *notes]
    forms = {
        "csv": as_csv(grid),
        "md": as_markdown(grid, f"{label}. {caption}", notes, findings),
        "tex": as_float(tabular, caption, name, notes),
        "tabular.tex": f"{comments}{tabular}\n",
        "published.tex": as_float(as_tabular(grid, findings), caption, f"{name}_published", both),
    }
    for ending, text in forms.items():
        write_text(stem.with_name(f"{stem.name}.{ending}"), text)
