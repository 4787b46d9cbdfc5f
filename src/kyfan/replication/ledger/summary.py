"""A paper in three plain statements, for the README, the article and the top of its notebook."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .verdicts import Finding, Verdict


class Answer(NamedTuple):
    """A typed answer, and the verdicts that it was written for, by the name of their finding.

    The first finding is the one that a reader is sent to.
    """

    text: str
    verdicts: Mapping[str, Verdict]

    def given(self, findings: Iterable[Finding]) -> str:
        """The text while its verdicts hold, and otherwise the bare verdicts."""
        found = {f.name: f.verdict for f in findings if f.name in self.verdicts}
        if found == self.verdicts:
            return self.text
        return " ".join(f"{name}: {found.get(name, 'absent')}." for name in self.verdicts)


class Summary(NamedTuple):
    """What a paper proposes, whether its experiment reproduces, and whether its theorem holds."""

    proposes: str
    experiment: Answer
    theorem: Answer
