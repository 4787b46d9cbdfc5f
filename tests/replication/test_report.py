"""The report, built from the record and read in Chromium."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from kyfan.replication import PAPERS
from kyfan.replication.assessment import Assessment
from kyfan.replication.ledger import Verdict
from kyfan.replication.present import report
from kyfan.replication.present.compare import Comparison, Difference, outcome

ROOT = Path(__file__).parents[2]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
NOTEBOOKS = ROOT / "notebooks" / "executed"
SCREENS = {"desktop": {"width": 1280, "height": 720}, "phone": {"width": 375, "height": 667}}
UNFOLD = "open => document.querySelectorAll('details').forEach(fold => fold.open = open)"
IN_VIEW = """element => {
    const box = element.getBoundingClientRect();
    const found = document.elementFromPoint(box.left + 2, box.top + Math.min(box.height / 2, 8));
    return box.top >= 0 && element.contains(found);
}"""


@pytest.fixture(scope="module")
def outcomes():
    return [outcome(Assessment.of_record(ROOT, paper)) for paper in PAPERS]


@pytest.fixture(scope="module")
def papers(outcomes):
    return [found.shown for found in outcomes]


@pytest.fixture(scope="module")
def opened(outcomes, tmp_path_factory):
    """The report in a browser, and every address that it asked for."""
    if CHROMIUM is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    path = tmp_path_factory.mktemp("report") / "index.html"
    report.write(path, outcomes, NOTEBOOKS)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(offline=True)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        yield page, requests


@pytest.fixture(params=SCREENS)
def page(opened, request):
    page, _ = opened
    page.set_viewport_size(SCREENS[request.param])
    page.select_option("#verdict", "")
    page.evaluate(UNFOLD, False)
    page.evaluate("location.hash = ''; scrollTo(0, 0)")
    return page


def test_it_is_one_file(opened):
    page, requests = opened
    assert [url for url in requests if not url.startswith("data:")] == [page.url.split("#")[0]]


def test_the_first_screen_has_the_answer_the_machine_and_every_finding(page, papers):
    opening = page.inner_text("#agreement")
    assert opening.startswith("This run agrees with the record")
    assert "NumPy" in opening
    box = page.locator("#picture").bounding_box()
    assert box["y"] + box["height"] <= page.viewport_size["height"]
    assert page.locator("a.square").count() == sum(len(paper.findings) for paper in papers)


def test_nothing_is_wider_than_the_screen(page):
    page.evaluate(UNFOLD, True)
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_the_filter_leaves_the_findings_with_one_verdict(page, papers):
    for kind in Verdict:
        page.select_option("#verdict", label=str(kind))
        names = [f.name for paper in papers for f in paper.findings if f.verdict is kind]
        assert page.locator(".finding:visible h4").all_inner_texts() == names


def test_a_square_leads_to_its_finding_and_that_to_its_evidence(page, papers):
    page.locator("a.square").last.click()
    finding = page.locator(".finding:target")
    assert finding.locator("h4").evaluate(IN_VIEW)
    assert not finding.locator("table").is_visible()
    finding.locator("summary").click()
    assert finding.locator("table").is_visible()
    name = finding.locator("h4").inner_text()
    finding.get_by_role("link", name="Evidence").click()
    heading = page.locator(".notebook :target")
    assert heading.inner_text() == next(f.section for f in papers[-1].findings if f.name == name)
    assert heading.evaluate(IN_VIEW)
    assert page.locator("nav select").evaluate(IN_VIEW)


def test_a_row_leads_to_the_line_of_its_function(page):
    link = page.locator(".finding a[href*='.py.html']").first
    source = page.context.browser.new_page(offline=True)
    source.goto(link.evaluate("link => link.href"))
    line = source.evaluate("document.querySelector(':target').nextSibling.textContent")
    text = source.inner_text("pre").splitlines()[int(line) - 1]
    assert f"def {link.text_content()}(" in text


def test_overrides_and_differences_come_first(outcomes):
    differences = [Difference("x: <1e-09", "p: other settings")]
    compared = Comparison(["p.seed = 1 (recorded: 0)"], 1, changed_values=differences)
    changed = [outcomes[0]._replace(compared=compared), *outcomes[1:]]
    opening = report.page(changed, NOTEBOOKS).partition('id="picture"')[0]
    for text in ("differs from the record in 1 place", "p.seed = 1 (recorded: 0)", "x: &lt;1e-09"):
        assert text in opening
