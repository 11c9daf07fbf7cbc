"""The pages, the PDFs and the LaTeX tables of the smoke run, as their readers meet them."""

import functools
import json
import re
import shutil
import subprocess
import threading
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urldefrag
from urllib.request import ProxyHandler, build_opener

import pytest
from browser import chromium

from outsample.studies.manifest import STUDY_IDS, load_study

pytestmark = pytest.mark.xdist_group("smoke")

NAMES = ("index", "differences", "source")
PAGES = ["index.html", *(f"{study}/{name}.html" for study in STUDY_IDS for name in NAMES)]
#: In CSS pixels: an A4 page within its margins, and a small phone.
PAPER, PHONE = 703, 360


@pytest.fixture(scope="module")
def reports(smoke):
    return smoke[0].folder / "reports" / "smoke"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as browser:
        yield browser


@contextmanager
def served(folder):
    handler = functools.partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


# Under each filter, what a link leads to must be on show, at the latest once it is followed. Of the
# many cells and rows that a filter hides, the first is followed.
HIDDEN_TARGETS = """
const filter = document.getElementById("filter"), lost = [];
const shown = e => e.checkVisibility({visibilityProperty: true});
const targets = [...document.querySelectorAll("main [id]:not(#key)")];
for (const {value} of filter?.options ?? [{}]) {
  if (filter) filter.value = value;
  const hidden = targets.filter(e => !shown(e));
  for (const [first] of Map.groupBy(hidden, e => e.tagName).values()) {
    location.hash = first.id;
    if (!shown(first)) lost.push([value, first.id]);
  }
}
lost
"""


@pytest.mark.parametrize("server", [False, True], ids=["file", "server"])
def test_every_link_resolves_under_each_filter(browser, reports, server):
    links, anchors, images = set(), {}, 0
    with served(reports) as address:
        root = address if server else f"{reports.as_uri()}/"
        browser.emulate(1280)
        browser.requests.clear()
        for page in PAGES:
            browser.open(root + page)
            links |= set(browser.run("[...document.links].map(a => a.href)"))
            anchors[root + page] = browser.run(
                "[...document.querySelectorAll('[id]')].map(e => e.id)"
            )
            assert len(set(anchors[root + page])) == len(anchors[root + page])
            assert browser.run("[...document.images].every(image => image.naturalWidth)")
            images += browser.run("document.querySelectorAll('article a > img').length")
            assert browser.run(HIDDEN_TARGETS) == [], page
        assert all(url.startswith((root, "data:")) for url in browser.requests)
        files, opener = {urldefrag(link).url for link in links}, build_opener(ProxyHandler({}))
        for file in files:
            assert file.startswith(root)
            with opener.open(file) as reply:
                assert reply.read()
    for file, anchor in map(urldefrag, links):
        if anchor and file.endswith(".html"):
            assert unquote(anchor) in anchors[file], file
    assert {root + page for page in PAGES} <= files
    assert images == sum(not e.is_table for s in STUDY_IDS for e in load_study(s).exhibits)


TOO_WIDE = """
[...document.querySelectorAll("table, img")]
  .filter(e => e.getBoundingClientRect().right > innerWidth + 0.5)
  .map(e => e.closest("[id]").id)
"""
SHOWN = "[...document.querySelectorAll('{}')].filter(e => e.checkVisibility()).length"


@pytest.mark.parametrize("page", [page for page in PAGES if "source" not in page])
def test_a_page_fits_a_phone_and_loses_nothing_in_print(browser, reports, page):
    browser.emulate(PHONE)
    browser.open((reports / page).as_uri())
    assert browser.run("document.documentElement.scrollWidth") == PHONE
    numbers = browser.run(SHOWN.format(".cells td"))

    browser.emulate(PAPER, media="print")
    assert browser.run(TOO_WIDE) == []
    assert browser.run(SHOWN.format(".cells td")) == numbers
    assert browser.run(SHOWN.format("li, dd:not(.on-screen)")) == browser.run(
        "document.querySelectorAll('li, dd:not(.on-screen)').length"
    )


def test_bold_cells_are_bold(browser, reports):
    stored = (
        reports.parents[1] / "data/derived" / reports.name / "kejriwal2023/exhibits/table3.json"
    )
    cells = json.loads(stored.read_bytes())["content"]["cells"]
    browser.open((reports / "kejriwal2023/index.html").as_uri())
    weights = browser.run(
        "[...document.querySelectorAll('#kejriwal2023_table3 .sheet td > :first-child')]"
        ".map(e => getComputedStyle(e).fontWeight)"
    )
    assert weights.count("700") == sum(cell["bold"] for cell in cells) > 0


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
@pytest.mark.parametrize("study", STUDY_IDS)
def test_a_report_has_two_to_four_pages_before_its_tables(reports, study):
    command = ["pdftotext", reports / study / "report.pdf", "-"]
    text = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    report, _, appendix = text.partition("Appendix: the key")
    assert 2 <= report.count("\f") <= 4
    manifest = load_study(study)
    for table in (exhibit for exhibit in manifest.exhibits if exhibit.is_table):
        assert re.search(rf"^\f?{re.escape(manifest.label(table))}$", appendix, re.MULTILINE)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_form_of_every_table_can_be_typeset(reports, tmp_path):
    tables = "\\clearpage\n".join(path.read_text("utf-8") for path in reports.glob("*/*.tex"))
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{tables}\\end{{document}}", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    labels = re.findall(r"\\newlabel\{(.*?)\}", (tmp_path / "all.aux").read_text("utf-8"))
    assert len(set(labels)) == 2 * len(list(reports.glob("*/*.tabular.tex"))) > 0
