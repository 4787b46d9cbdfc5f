"""The article and the README, as they are written from the results."""

import re
from copy import deepcopy
from pathlib import Path

from pypdf import PdfReader

from kyfan.replication import PAPERS
from kyfan.replication.assessment import Assessment
from kyfan.replication.present import article
from kyfan.replication.present.compare import outcome

ROOT = Path(__file__).parents[2]


def words(folder):
    pages = PdfReader(folder / "article" / "replication.pdf").pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_the_article_follows_the_results_and_withholds_what_they_do_not_support(tmp_path):
    runs = {paper: Assessment.of_record(ROOT, paper) for paper in PAPERS}
    raw = deepcopy(dict(runs["splitting"].raw))
    raw["market_runs"]["corrected"]["iterates"] += 100
    runs["splitting"] = Assessment("splitting", raw, runs["splitting"].raw)
    article.write(ROOT, tmp_path, [outcome(run) for run in runs.values()], record_root=ROOT)
    committed, changed = words(ROOT), words(tmp_path)
    assert changed.startswith("Warning.")
    assert "Warning" not in committed
    for conclusion in "We match every printed iterate", "The gap and its repair":
        assert conclusion in committed
        assert conclusion not in changed
    assert "The printed step looks far too long" in changed


def test_the_readme_is_short_and_has_none_of_the_papers_symbols():
    text = (ROOT / "README.md").read_text("utf-8")
    assert len(text.split()) <= 900
    assert re.findall(r"[^\x00-\x7f–’]", text) == []
