"""Check an installed copy, from a folder outside the checkout that holds ieee30.csv."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import kyfan as kf

assert Path(kf.__file__).is_relative_to(sys.prefix), kf.__file__
assert not any(find_spec(name) for name in ("snakemake", "jupyter_core", "pandas"))
assert kf.solve(kf.problems.get("fukushima").problem).success

command = [Path(sys.executable).with_name("kyfan"), "market", "ieee30.csv", "--plot", "plot.png"]
options = ["--intercept", "378.4", "--slope", "2", "--json"]
answer = json.loads(subprocess.check_output([*command, *options]))
assert abs(answer["units"][3]["output"] - 22.10719) < 1e-4, answer
Path("plot.png").unlink()
print(f"kyfan {kf.__version__} works when installed")
