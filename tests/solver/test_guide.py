import re
from pathlib import Path

GUIDE = Path(__file__).parents[2] / "docs" / "guide.md"


def test_the_examples_run_and_their_assertions_hold(capsys):
    blocks = re.findall(r"```python\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)
    namespace = {}
    for number, block in enumerate(blocks, 1):
        exec(compile(block, f"guide.md, example {number}", "exec"), namespace)
    printed = capsys.readouterr().out
    assert "distance to solution  at most" in printed and "Diverged" in printed
