"""A study's reproducibility report as a PDF, set by Typst.

The template gets all its text as JSON, so that no text is ever read as markup.
"""

import json
from collections import Counter
from importlib import resources
from pathlib import Path
from typing import Any

import typst

from outsample.reporting import legend, stamps
from outsample.reporting.audit import CLAIM_VERDICTS, SYMBOLS
from outsample.reporting.dossier import Dossier
from outsample.reporting.rendering import TEMPLATES
from outsample.reporting.results import ExhibitResult
from outsample.reporting.sheet import Entry, Sheet
from outsample.reporting.summary import Conclusion


def _verdict(verdict: str) -> dict[str, str]:
    return {"word": verdict, "mark": SYMBOLS.get(verdict, ""), "tone": legend.tone(verdict)}


def _conclusion(conclusion: Conclusion) -> dict[str, Any]:
    results = [
        {
            "name": result.effect.name,
            "claim": result.effect.claim,
            "published": result.published or "–",
            "ours": result.effect.text,
            "verdict": _verdict(result.verdict),
        }
        for result in conclusion.results
    ]
    return vars(conclusion) | {"verdict": _verdict(conclusion.verdict), "results": results}


def _entry(entry: Entry | None) -> dict[str, Any] | None:
    if entry is None:
        return None
    cell = entry.cell
    return {"ours": cell.text, "bold": cell.bold, "theirs": entry.theirs, "grade": entry.grade}


def _block(sheet: Sheet) -> dict[str, Any]:
    rows = [
        {"labels": label, "shown": shown, "entries": [_entry(entry) for entry in entries]}
        for label, shown, entries in sheet.body()
    ]
    return {"row_headers": sheet.grid.row_headers, "head": sheet.grid.header_rows(), "rows": rows}


def _exhibit(dossier: Dossier, exhibit: ExhibitResult) -> dict[str, Any]:
    """Its line in the tally, and what the appendix has of it: its table, or a headline's figure."""
    record = exhibit.record
    claims = Counter[str](claim.verdict for claim in exhibit.claims)
    pictured = not exhibit.is_table and any(claim.headline for claim in exhibit.claims)
    warnings, notes = [], list(record.notes) if record else []
    if record and not pictured:  # a figure has these at its foot
        warnings = stamps.warnings(record.data, record.changes, remedies=False)
        notes += stamps.Stamps.of(record.size, record.data).facts
    return {
        "name": exhibit.name,
        "label": exhibit.label,
        "caption": exhibit.caption,
        "built": record is not None,
        "numbers": {word: count for _, word, count in legend.tally(exhibit.findings)},
        "tuned": exhibit.fitted,
        "claims": [claims[verdict] for verdict in CLAIM_VERDICTS],
        "image": f"/{exhibit.name}.png" if pictured else None,
        "blocks": [_block(block) for block in dossier.sheets[exhibit.name].blocks()],
        "warnings": warnings,
        "notes": notes,
        "cause": exhibit.differences,
    }


def _content(dossier: Dossier) -> dict[str, Any]:
    study, summary = dossier.study, dossier.summary
    return vars(summary) | {
        "citation": study.citation,
        "verdict": _verdict(summary.verdict),
        "tally": summary.tally,
        "reduction": dossier.reduction,
        "smaller": [exhibit.label for exhibit in dossier.smaller],
        "warnings": dossier.warnings,
        "method": f"{dossier.published} {dossier.method}".strip(),
        "headlines": [_conclusion(headline) for headline in summary.headlines],
        "robustness": [_conclusion(headline) for headline in dossier.robustness],
        "robustness_note": dossier.robustness_note,
        "new_data": [_conclusion(trial) for trial in summary.new_data],
        "differences": [(cause, list(map(vars, d))) for cause, d in dossier.causes.items()],
        "exhibits": [_exhibit(dossier, exhibit) for exhibit in study.exhibits],
        "mentions": {phrase: [e.name, words] for phrase, (e, words) in dossier.mentions.items()},
        "readings": study.readings,
        "data": dossier.data,
        "run": dossier.run,
        "key": {
            "layout": legend.LAYOUT,
            "numbers": legend.NUMBERS,
            "tuned": legend.TUNED,
            "claims": [_verdict(verdict) for verdict in CLAIM_VERDICTS],
            "words": legend.WORDS,
            "gaps": legend.MATERIAL_GAPS,
        },
    }


def report_pdf(dossier: Dossier, folder: Path) -> bytes:
    """The report on a study whose figures are in ``folder``. No date or system font enters it."""
    dejavu = str(resources.files("matplotlib") / "mpl-data" / "fonts" / "ttf")
    pdf = typst.Compiler(
        (TEMPLATES / "report.typ").read_bytes(),
        root=folder,
        font_paths=typst.Fonts(include_system_fonts=False, font_paths=[dejavu]),
        sys_inputs={"report": json.dumps(_content(dossier))},
    ).compile()
    assert isinstance(pdf, bytes)
    return pdf
