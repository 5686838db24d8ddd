"""Follow the two tutorials in an empty folder, print their outputs, and redraw their pictures.

    python experiments/tutorials.py [FOLDER]

The files and commands come from the pages. A block that begins with `# NAME` is that file, or, as
a diff, an edit to it. Runs that FOLDER already holds are not repeated.
"""

import io
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PICTURES = {  # for each page, its pictures and the files of the reader's that they show
    "first-steps.md": {
        "timeline": "run/timeline.png",
        "comparison": "comparison/figures/convergence.png",
    },
    "pid-tutorial.md": {"pid-values": "pid-results/figures/distribution.png"},
    "mpg-tutorial.md": {"mpg-predicted": "mpg-fit/figures/predicted.png"},
    "cartpole-tutorial.md": {
        "pole-surface": "fuzzy-fit/figures/surface.png",
        "pole-values": "pole-results/figures/distribution.png",
    },
}


def commands(page: str, folder: Path) -> Iterator[list[str]]:
    """Yield a page's commands in order, once the files before each are written to the folder."""
    text = (ROOT / "docs" / page).read_text("utf-8")
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.S | re.M):
        if language == "sh":
            lines = (shlex.split(line) for line in block.replace("\\\n", "").splitlines())
            yield from (words for words in lines if words[0] in ("fuzzygsa", "python"))
        elif named := re.match(r"# (\S+)\n", block):
            path = folder / named[1]
            content = edited(path.read_text("utf-8"), block) if language == "diff" else block
            path.write_text(content, "utf-8")


def edited(text: str, diff: str) -> str:
    old, new = (line[1:] for line in diff.splitlines()[1:])
    if old not in text:
        raise ValueError(f"the line to edit is missing: {old}")
    return text.replace(old, new)


def workbench(command: list[str], folder: Path) -> bytes:
    """Take a screenshot of the workbench once its comparison has ended."""
    from playwright.sync_api import expect, sync_playwright

    command = [*command, "--no-browser", "--port=0"]
    server = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
    try:
        assert server.stdout
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 900})
            page.goto(server.stdout.readline().strip())
            expect(page.locator("#agents")).not_to_have_value("", timeout=60_000)
            page.wait_for_selector("#outcome[aria-busy=false] tr b", timeout=600_000)
            page.wait_for_timeout(500)  # the fading in
            return page.screenshot()
    finally:
        server.terminate()


def keep(name: str, png: bytes) -> None:
    from PIL import Image

    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((1366, 1200))
    small = picture.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    small.save(ROOT / "figures" / f"tutorial-{name}.png", optimize=True)


def follow(page: str, folder: Path) -> None:
    for words in commands(page, folder):
        print("$", shlex.join(words), flush=True)
        command = [sys.executable, *(words[1:] if words[0] == "python" else ["-m", *words])]
        if words[1:3] == ["rules", "new"]:
            (folder / words[3]).unlink(missing_ok=True)
        if words[1] == "edit":
            keep("pid-workbench", workbench(command, folder))
        else:
            subprocess.run(command, cwd=folder, check=True)
    for name, source in PICTURES[page].items():
        keep(name, (folder / source).read_bytes())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        kept = Path(sys.argv[1] if sys.argv[1:] else scratch)
        kept.mkdir(exist_ok=True)
        for tutorial in PICTURES:
            follow(tutorial, kept)
