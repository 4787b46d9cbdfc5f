"""Claims, the findings that group them, and the words in which both are judged."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

FALSE_AS_STATED = "false as stated"


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    CORRECTED = "reproduced after correction"
    NOT_REPRODUCED = "not reproduced"
    NOT_CHECKABLE = "not checkable"


class Basis(StrEnum):
    """Where an input comes from, strongest first."""

    PRINTED = "printed"
    INFERRED = "inferred"
    FITTED = "fitted"
    ASSUMED = "assumed"


class Evidence(StrEnum):
    PROVED = "proved"
    COUNTEREXAMPLE = "counterexample"
    COMPUTED = "computed"
    SAMPLED = "sampled"
    NONE = "none"


def weakest(bases: Iterable[Basis]) -> Basis:
    return max(bases, key=list(Basis).index)


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One row of the ledger.

    Attributes
    ----------
    section : the notebook heading that holds the evidence
    basis : the weakest of its inputs
    post_hoc : whether its tolerance rule was chosen with the results in view
    timing : whether `computed` and `note` hold CPU times, which no two runs share
    withheld : whether this run could not judge it, though a run as the paper's could
    supporting : whether it is evidence under a finding, such as a step of a proof or a run of our
        own, and not the finding's main point
    code : `path:function` of each function that checks or judges it; see `reads`
    raw : the experiments whose results it is judged from
    """

    id: str
    source: str
    claim: str
    section: str
    published: str
    computed: str
    tolerance: str
    verdict: Verdict
    note: str = ""
    basis: Basis = Basis.PRINTED
    evidence: Evidence = Evidence.COMPUTED
    post_hoc: bool = False
    timing: bool = False
    withheld: bool = False
    supporting: bool = False
    code: tuple[str, ...] = ()
    raw: tuple[str, ...] = ()

    @property
    def refuted(self) -> bool:
        """Whether an exact counterexample shows the statement to be false as stated."""
        return self.verdict is Verdict.NOT_REPRODUCED and self.evidence is Evidence.COUNTEREXAMPLE

    @property
    def label(self) -> str:
        """The verdict as a reader sees it."""
        return f"{self.verdict}: {FALSE_AS_STATED}" if self.refuted else str(self.verdict)


class Finding:
    """A table, figure, theorem or statement of a paper, with its rows and a few words on them."""

    def __init__(self, name: str, sentence: str, claims: Iterable[Claim]) -> None:
        self.name, self.sentence = name, sentence
        self.claims = tuple(claims)
        if not self.claims:
            raise ValueError(f"the finding {name!r} has no claims")

    @property
    def judged(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.verdict is not Verdict.NOT_CHECKABLE]

    @property
    def verdict(self) -> Verdict:
        """The least favourable verdict among the rows that can be checked.

        A withheld row might have been the least favourable, so it rules out a favourable verdict.
        So does a main point that is unchecked, however its supporting rows fare.
        """
        found = {claim.verdict for claim in self.judged}
        if Verdict.NOT_REPRODUCED in found:
            return Verdict.NOT_REPRODUCED
        unchecked = all(claim.supporting for claim in self.judged)
        if unchecked or any(claim.withheld for claim in self.claims):
            return Verdict.NOT_CHECKABLE
        return Verdict.CORRECTED if Verdict.CORRECTED in found else Verdict.REPRODUCED

    @property
    def label(self) -> str:
        """The verdict as a reader sees it."""
        return next((claim.label for claim in self.claims if claim.refuted), str(self.verdict))

    @property
    def basis(self) -> Basis:
        """The weakest basis among the rows that decide the verdict."""
        return weakest(claim.basis for claim in self.judged or self.claims)

    @property
    def post_hoc(self) -> bool:
        return any(claim.post_hoc for claim in self.judged)

    @property
    def evidence(self) -> list[Evidence]:
        """The kinds of evidence for its verdict. An unchecked finding has none."""
        if self.verdict is Verdict.NOT_CHECKABLE:
            return [Evidence.NONE]
        found = {claim.evidence for claim in self.judged}
        return [kind for kind in Evidence if kind in found]

    @property
    def section(self) -> str:
        """The notebook heading of its first row."""
        return self.claims[0].section
