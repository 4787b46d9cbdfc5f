"""Where a method stands among today's baselines."""

from collections.abc import Iterable

import numpy as np

from ....methods import BASELINES, PAPER_METHODS
from ..entrants import PROPOSED
from ..rows import Study


def role(method: str) -> str:
    """Why a method is in the study."""
    if method in PROPOSED:
        return "proposed"
    if method in PAPER_METHODS:
        return "papers' rival"
    return "baseline" if method in BASELINES else "default" if method == "default" else "plugin"


def with_role(study: Study, *roles: str) -> list[str]:
    """The methods that took part in these roles, in the order of the roles."""
    return [method for wanted in roles for method in study.methods if role(method) == wanted]


def win_rate(study: Study, method: str, problems: Iterable[str], tuned: bool) -> float:
    """The fraction of its contests in which a method needs less work. NaN if there is none.

    A contest is with one other baseline, on a problem that both apply to and at least one solves.
    Both are at their best steps if `tuned`, and otherwise untuned. A tie counts as half.
    """
    own, scores = study.applicable(method, problems), []
    for rival in (name for name in with_role(study, "baseline") if name != method):
        for problem in study.applicable(rival, own):
            ours, theirs = (study.work(m, problem, "fine", tuned) for m in (method, rival))
            if min(ours, theirs) < np.inf:
                scores.append(0.5 if ours == theirs else float(ours < theirs))
    return float(np.mean(scores)) if scores else np.nan


def featured(study: Study) -> list[str]:
    """The papers' methods, then each baseline that has the best untuned win rate in some class."""
    baselines, leaders = with_role(study, "baseline"), set()
    for problems in study.classes().values() if baselines else ():
        rates = np.nan_to_num([win_rate(study, m, problems, tuned=False) for m in baselines])
        leaders.add(baselines[rates.argmax()])
    return with_role(study, "proposed") + [name for name in baselines if name in leaders]
