"""The comparison in a real browser, while the user's objective is being changed."""

import re

import pytest
from helpers import program
from playwright.sync_api import expect, sync_playwright

SPHERE = "((x - 0.3) ** 2).sum()"
BESIDE = "float((pathlib.Path(__file__).parent / 'level').read_text())"


def shown(page, selector):
    return page.locator(f"#outcome {selector}").all_text_contents()


@pytest.mark.slow
def test_the_page_follows_a_changing_objective(serve, tmp_path):
    def write(body):
        (tmp_path / "sim.py").write_text(f"import os, pathlib\ndef cost(x):\n    return {body}\n")

    def settle(page, words="rank-sum test"):
        done = page.locator("#outcome[aria-busy=false]:not(.outdated)")
        expect(done).to_contain_text(words, timeout=40_000)

    def set_field(page, name, text):
        page.locator(f"#{name}").fill(text)
        page.locator(f"#{name}").press("Enter")

    write("'no number'")
    server = serve("mine.toml", "--problem", "sim.py:cost", "--bounds", "0:1,0:1", "--maximize")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"))
        page, errors = browser.new_page(viewport={"width": 1280, "height": 720}), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(server.url)
        settle(page, "The run failed")
        assert "Error" not in page.locator("#outcome").inner_text()

        write(f"os._exit(1) + {BESIDE}")
        set_field(page, "runs", "4")
        settle(page, "process died")

        (tmp_path / "level").write_text("2.5e6")
        write(f"{BESIDE} - {SPHERE}")  # the repair alone starts the next try
        settle(page)
        medians, ticks = shown(page, "tbody td:nth-child(2)"), shown(page, ".tick")
        assert all(2.5e6 - 1 < float(median) <= 2.5e6 for median in medians)
        assert medians[0] != medians[-1]  # the edited rules, and random search
        assert len({*ticks}) == len(ticks) > 1
        assert all(abs(float(tick) - 2.5e6) < 1 for tick in ticks)
        lefts = page.locator(".tick").evaluate_all("ticks => ticks.map(t => t.getBBox().x)")
        assert min(lefts) >= 0
        assert "higher is better" in shown(page, "svg")[0]
        assert re.search(r"x1\s=\s0\.[23].*x2\s=", shown(page, "#best")[0])
        assert page.locator("#outcome").evaluate("box => box.scrollWidth <= box.clientWidth")
        last_row = page.locator("#outcome tbody tr").last
        expect(last_row).to_have_css("border-top-width", "1px")

        write(f"-1e-12 * {SPHERE}")
        expect(page.locator("#outdated")).to_contain_text("You changed sim.py", timeout=10_000)
        page.get_by_label("R1 weight", exact=True).fill("0.5")
        page.keyboard.press("Enter")
        second = browser.new_page()
        second.goto(server.url)
        for tab in (page, second):
            settle(tab, "covers the differences")
            assert all(-1e-12 < float(text) <= 0 for text in shown(tab, "tbody td:nth-child(2)"))
        ticks = shown(page, ".tick")
        assert len(ticks) > 1 and all(re.fullmatch(r"≥?-1e-\d\d", tick) for tick in ticks)
        assert not errors
