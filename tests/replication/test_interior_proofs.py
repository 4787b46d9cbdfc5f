"""The exact checks of the two interior methods' papers."""

from dataclasses import replace

import pytest
from replication.ledger_tools import claims, improved, record

from kyfan.replication import module
from kyfan.replication.proofs import interior as interior_proofs

PAPERS = "anh_kim", "anh_tuan_long"


@pytest.mark.parametrize("paper", PAPERS)
def test_the_proofs_check_and_are_the_recorded_ones(paper):
    found = module(paper, "experiments").proofs()
    assert {key: proof["fault"] for key, proof in found.items()} == dict.fromkeys(
        record(paper)["proofs"]
    )


@pytest.mark.parametrize("paper", PAPERS)
def test_a_faulty_proof_withholds_a_verdict(paper):
    for key in record(paper)["proofs"]:
        results = record(paper)
        results["proofs"][key] |= {"holds": False, "fault": "it is spoiled"}
        assert not improved(paper, results)
        assert any(row.withheld for row in claims(paper, results).values()), key


def test_the_line_search_needs_sigmas_range():
    step = interior_proofs.search_ends("the step")
    wider = dict(step.ranges) | {interior_proofs.sigma: (0, interior_proofs.beta)}
    assert "may be negative" in replace(step, ranges=wider).fault()
