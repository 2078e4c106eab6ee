"""Runs the manual: each `console` block's commands and each `python` block, page by page, in a scratch folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "models/README.md"]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def without_timings(text):
    return re.sub(r"in [\d.]+ s \([\d,]+ tokens/s\)", "", text).strip()


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
@pytest.mark.slow
def test_commands_and_snippets_give_what_the_page_shows(page, tmp_path):
    """A snippet's output is in its `# ` comments at the start of a line. What is not shown is not compared."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "python":
            steps = [([sys.executable, "-c", block], "\n".join(re.findall(r"(?m)^# (.*)", block)))]
        else:
            pairs = (step.replace("\\\n", "").partition("\n") for step in re.split(r"(?m)^\$ ", block)[1:])
            steps = [(["bash", "-ec", f"{{ {command}\n}} 2>&1"], shown) for command, _, shown in pairs]
        for command, shown in steps:
            result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert result.returncode == 0, result.stdout + result.stderr
            assert without_timings(result.stdout) == without_timings(shown) or not shown.strip(), result.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_make_targets_exist(page):
    text = page.read_text()
    assert [link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (page.parent / link).exists()] == []
    for target in set(re.findall(r"(?m)(?:`|^)make ([a-z-]+[a-z])\b(?!-)", text)):
        subprocess.run(["make", "-n", target], cwd=ROOT, check=True, capture_output=True)
