"""The configuration's schema, and the format of raw results."""

import json
from pathlib import Path

import numpy as np
import pytest
import yaml
from snakemake.cli import parse_config
from snakemake.utils import update_config

from kyfan.replication import PAPERS, config, listed, raw

ROOT = Path(__file__).parents[2]


@pytest.fixture
def settings():
    return yaml.safe_load((ROOT / "config.yaml").read_bytes())


def test_numbers_may_be_text(settings):
    assert settings["anh_kim"]["runs"]["eps"] == "1e-6"
    settings["splitting"]["seed"] = "3"
    valid = config.validate(settings)
    assert (valid["anh_kim"]["runs"]["eps"], valid["splitting"]["seed"]) == (1e-6, 3)


@pytest.mark.parametrize("written", ["1e4", "1E+4", "1.0e4", "10000", "10_000", 1e4])
def test_a_count_may_have_an_exponent(settings, written):
    settings["muu_quy"]["runs"]["iterations"] = written
    count = config.validate(settings)["muu_quy"]["runs"]["iterations"]
    assert (count, type(count)) == (10000, int)


@pytest.mark.parametrize("word", ["null", "~", ""])
def test_null_may_be_given_on_the_command_line(settings, word):
    update_config(settings, parse_config([f"study={{methods: {word}, plugins: {word}}}"]))
    study = config.validate(settings)["study"]
    assert (study["methods"], study["plugins"]) == (None, None)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("dinh_kim", "runs", "etaa"), 0.5, "dinh_kim.runs.etaa: unknown key; did you mean eta?"),
        (("spliting",), {}, "spliting: unknown key; did you mean splitting?"),
        (("muu_quy", "steps", 0, "ofset"), 1, "muu_quy.steps.0.ofset: unknown key; did you mean"),
        (("anh_kim", "seed"), "many", "anh_kim.seed: Input should be a valid integer"),
        (("anh_kim", "seed"), "1e-1", "anh_kim.seed: Input should be a valid integer"),
        (("anh_kim", "seed"), "1e999", "anh_kim.seed: Input should be a finite number"),
        (("anh_kim", "seed"), True, "anh_kim.seed: expected a number"),
        (("anh_kim", "runs", "gamma"), 2, "anh_kim.runs.gamma: Input should be less than 1"),
        (
            ("splitting", "market", "start"),
            [0],
            "splitting.market.start: List should have at least",
        ),
    ],
)
def test_a_bad_key_or_value_is_named(settings, path, value, message):
    node = settings
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    with pytest.raises(ValueError, match="not valid") as error:
        config.validate(settings)
    assert message in str(error.value)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_setting_is_used(settings, paper):
    valid = config.validate(settings)
    used = {
        key
        for name in listed(paper, "experiments")
        for key in config.parameters(valid, paper, name)
    }
    assert used == set(valid[paper])


def test_a_result_is_strict_json_with_its_provenance(tmp_path):
    path = tmp_path / "a.json"
    raw.save(path, "p", "a", {"seed": 7}, {"x": np.array([[1.0, np.nan], [0.1, 3.0]])}, 0.5)
    stored = json.loads(path.read_text(), parse_constant=pytest.fail)
    assert (stored["format_version"], stored["seed"]) == (1, 7)
    assert stored["versions"]["numpy"] == np.__version__
    assert stored["hardware"]["cores"] >= 1
    np.testing.assert_array_equal(raw.load(path)["data"]["x"], [[1.0, np.nan], [0.1, 3.0]])


def test_a_result_is_laid_out_in_short_lines_and_loses_nothing(tmp_path):
    rng = np.random.default_rng(0)
    data = {"curve": rng.normal(size=500) * 1e-7, "ρ": [{"x": rng.random((3, 9)), "name": "a, b"}]}
    raw.save(tmp_path / "a.json", "p", "a", {}, data, 0.0)
    assert max(map(len, (tmp_path / "a.json").read_text("utf-8").splitlines())) < 130
    np.testing.assert_equal(raw.load(tmp_path / "a.json")["data"], data)


def test_a_result_of_format_1_opens_whole():
    path = Path(__file__).with_name("format_1.json")
    stored, loaded = json.loads(path.read_bytes()), raw.load(path)
    assert loaded.keys() == stored.keys()
    np.testing.assert_equal(loaded["data"], stored["data"])


def test_a_failed_write_leaves_the_old_result(tmp_path, monkeypatch):
    path = tmp_path / "a.json"
    raw.write_atomically(path, "old")

    def full_disk(descriptor):
        raise OSError("no space left")

    monkeypatch.setattr(raw.os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        raw.write_atomically(path, "new")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("a.json", "old")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "kyfan-raw", "form', "not valid JSON"),
        ("[1]", "not a kyfan-raw file"),
        ('{"format": "kyfan-raw", "format_version": 99}', "format version 99"),
        ('{"format": "kyfan-raw", "format_version": 1}', "has no data or parameters"),
    ],
)
def test_an_unreadable_result_says_why(tmp_path, text, message):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(ValueError, match=message):
        raw.load(tmp_path / "a.json")
