"""The files that describe the environment agree with each other."""

import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import kyfan

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
WANTED = sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])


def test_the_conda_environment_follows_pyproject():
    python, pip, nested = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert (python, pip) == ("python" + PROJECT["requires-python"], "pip")
    assert nested["pip"] == ["-c requirements.lock", *WANTED, "-e ."]


def test_the_lock_pins_every_requirement_and_names_no_address():
    text = (ROOT / "requirements.lock").read_text("utf-8")
    assert "://" not in text
    pins = re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE)
    for wanted in map(Requirement, WANTED):
        versions = [version for name, version in pins if name == canonicalize_name(wanted.name)]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions), wanted


def test_one_version_everywhere():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_bytes())
    assert citation["version"] == PROJECT["version"] == kyfan.__version__


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
