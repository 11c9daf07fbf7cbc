"""The files that ``report.write_report`` writes, for the rules to declare at no cost in imports."""

OVERVIEW_FILES = ("index.html", "audit.csv", "claims.csv", "provenance.json")
STUDY_FILES = (*OVERVIEW_FILES, "verdict.json", "differences.html", "source.html", "report.pdf")
