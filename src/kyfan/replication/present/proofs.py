"""Checked steps, exact facts and counterexamples as Markdown with mathematics."""

import re
from collections.abc import Mapping
from html import escape
from typing import Any

_UNVERIFIED = "no program or person has verified"
_GROUPS = {
    "facts": "",
    "hypotheses": "The hypotheses hold:",
    "failure": "The conclusion fails:",
}


def markdown(proof: Mapping[str, Any]) -> str:
    """One result of `proofs.checked`, folded under its name and whether it checks."""
    name = escape(proof["name"], quote=False)
    if re.match(r"a [a-z]|[a-z]{2}", name):  # a word, not a symbol such as f
        name = name[0].upper() + name[1:]
    state = "checked exactly" if proof["holds"] else "<b>does not check</b>"
    return f"<details>\n<summary>{name} ({state})</summary>\n\n{body(proof)}\n\n</details>"


def body(proof: Mapping[str, Any]) -> str:
    """The whole proof as Markdown, without its name."""
    parts = ["" if proof["holds"] else f"**It does not check**, as {proof['fault']}."]
    parts += [proof["setting"], _step(proof) if proof["kind"] == "step" else _facts(proof)]
    if argued := proof.get("argued"):
        parts.append(f"A language model read the rest of the argument; {_UNVERIFIED} it:")
        parts.append("\n".join(f"- {line}" for line in argued))
    parts.append(
        "*A program checked the formulas. A language model read the words that link them to each "
        f"other and to the paper; {_UNVERIFIED} those.*"
    )
    return "\n\n".join(filter(None, parts))


def _step(step: Mapping[str, Any]) -> str:
    ranges = ", ".join(f"${bounds}$" for bounds in step["ranges"])
    lead = f"For {ranges}, it concludes" if ranges else "It concludes"
    lines = [f"{lead}\n\n$$\n{step['conclusion']}\n$$\n"]
    if step["hypotheses"]:
        lines.append("The slack $h_i$ of a hypothesis is its larger side less its smaller:\n")
        lines += [
            f"{i}. {h['name']}: ${h['relation']}$" for i, h in enumerate(step["hypotheses"], 1)
        ]
    lines.append(f"\nThe conclusion's slack expands to ${step['certificate']}$.")
    return "\n".join(lines)


def _facts(proof: Mapping[str, Any]) -> str:
    parts = []
    for key in (key for key in _GROUPS if key in proof):
        lines = [
            f"- {f['statement']}{'' if f['holds'] else ' **(not shown)**'}" for f in proof[key]
        ]
        parts += [_GROUPS[key], "\n".join(lines)]
    return "\n\n".join(filter(None, parts))
