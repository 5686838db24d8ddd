"""The page in a real browser."""

import contextlib
import json
import re
import shutil
import socket
import threading
import zipfile
from types import SimpleNamespace

import pytest
import uvicorn
from helpers import ROOT, TERMS, m_text, program
from playwright.sync_api import expect, sync_playwright

import fuzzygsa as fg
from fuzzygsa.workbench.api import Api
from fuzzygsa.workbench.document import Document
from fuzzygsa.workbench.server import create_app

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    page, errors = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("pageerror", lambda event: errors.append(event))
    page.on("dialog", lambda dialog: dialog.accept())
    yield page
    page.close()
    assert not errors


@pytest.fixture
def host(tmp_path):
    """Serve a file from this process, which is seconds quicker than `fuzzygsa edit`."""
    shutil.copyfile(ROOT / "rules" / "fgsa.toml", tmp_path / "mine.toml")
    with contextlib.ExitStack() as stack:

        def start(name="mine.toml", method=None):
            api = Api(Document(str(tmp_path / name)), method=method)
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            port = listener.getsockname()[1]
            app = create_app(api, port, "t")
            server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off", ws="none"))
            thread = threading.Thread(target=server.run, args=[[listener]])
            thread.start()
            stack.callback(thread.join)
            stack.callback(setattr, server, "should_exit", True)
            stack.callback(api.comparer.close)
            url = f"http://127.0.0.1:{port}/?token=t"
            return SimpleNamespace(url=url, path=tmp_path / name, api=api)

        yield start


def control(page, name):
    return page.get_by_label(name, exact=True)


def type_in(page, name, text):
    control(page, name).fill(text)
    control(page, name).press("Enter")


def visit(page, url):
    """Every edit starts a comparison, so make its runs short."""
    page.goto(url)
    expect(control(page, "Problem")).to_have_value("f3")
    type_in(page, "iterations", "10")


@pytest.mark.slow
def test_drag_change_compare_undo_save_and_load(page, host, cli):
    server = host()
    before = server.path.read_text()
    visit(page, server.url)
    saved_row = page.locator("#outcome tr", has_text="saved")
    expect(saved_row).to_contain_text("identical runs")

    start, end = (control(page, f"SD low handle {corner}").bounding_box() for corner in "cb")
    page.mouse.move(start["x"] + 5, start["y"] + 5)
    page.mouse.down()
    page.mouse.move((start["x"] + end["x"]) / 2 + 5, start["y"], steps=8)
    page.mouse.up()
    expect(control(page, "SD low c")).to_have_value(re.compile(r"^0\.17"))
    for label in ("R12", "R11"):
        control(page, f"{label} then alpha").select_option(
            label="low" if label == "R12" else "high"
        )
    expect(control(page, "R11 then alpha")).to_have_attribute("style", re.compile("009E73"))
    page.get_by_role("button", name="Undo").click()
    expect(control(page, "R11 then alpha").locator("option:checked")).to_have_text("low")
    expect(page.locator("#outcome")).to_have_attribute("aria-busy", "false")
    expect(saved_row).not_to_contain_text("identical runs")

    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_have_text("Saved")
    lines = zip(before.splitlines(), server.path.read_text().splitlines(), strict=True)
    assert [new[:9] for old, new in lines if old != new] == ["terms.low", 'R12 = "if']
    ran = cli("rules", "eval", server.path, "SD=0.6", "ZM=0", "t=1000", "--json")
    assert json.loads(ran.out)["outputs"]["alpha"] < 28.5

    for _ in range(2):  # the whole drag is one step
        page.get_by_role("button", name="Undo").click()
    expect(control(page, "SD low c")).to_have_value("0.35")
    page.get_by_role("button", name="Redo").click()
    expect(control(page, "SD low c")).not_to_have_value("0.35")


@pytest.mark.slow
def test_invalid_edits_a_changed_file_and_a_stopped_server_lose_nothing(page, serve):
    server = serve()
    visit(page, server.url)
    type_in(page, "R1 weight", "0,5")
    type_in(page, "SD low c", "0.9")
    expect(control(page, "input SD")).to_contain_text("the corners must not decrease")
    expect(control(page, "SD low c")).to_have_value("0.9")
    control(page, "R2 as a sentence").click()
    type_in(page, "R2 sentence", "if SD is hihg then alpha is low")
    expect(page.locator("tbody", has=control(page, "R2 sentence"))).to_contain_text(
        "did you mean 'high'"
    )

    theirs = server.path.read_text() + "# changed elsewhere\n"
    server.path.write_text(theirs)
    page.keyboard.press("Control+s")
    expect(page.locator("#banner")).to_contain_text("has changed on disk")
    assert server.path.read_text() == theirs

    server.process.kill()
    server.process.wait()
    type_in(page, "R3 weight", "0.2")
    expect(page.locator("tbody", has=control(page, "R3 weight"))).to_contain_text(
        "server has stopped"
    )
    with page.expect_download() as caught:
        page.get_by_role("button", name="Download my version").click()
    assert "Kbest is medium with 0.5" in caught.value.path().read_text()
    visit(page, serve(port=server.port).url)
    expect(control(page, "R1 weight")).to_have_value("0.5")
    page.reload()
    expect(control(page, "R1 weight")).to_have_value("0.5")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_contain_text("nothing was saved")
    assert server.path.read_text() == theirs
    page.get_by_role("button", name="Load the file from disk").click()
    expect(control(page, "R1 weight")).to_have_value("1")


@pytest.mark.slow
def test_the_keyboard_alone_edits_and_names_stay_text(page, host, tmp_path):
    name = "<img src=x onerror=throw(1)>"
    text = m_text(f"if '{name}' is low then y is low").replace("inputs.x", f'inputs."{name}"')
    (tmp_path / "odd.toml").write_text(text)
    server = host("odd.toml")
    page.goto(server.url)
    expect(page.locator("#rule-head")).to_contain_text(name)
    expect(page.locator("#findings")).to_contain_text("no rule gives y a value")
    assert not page.locator("img").count()

    def tab_to(panel, target):
        page.keyboard.press(f"Alt+{panel}")
        for _ in range(20):
            page.keyboard.press("Tab")
            if target.evaluate("own => own === document.activeElement"):
                return
        pytest.fail(f"{target} cannot be reached")

    tab_to(1, control(page, f"{name} low handle c"))
    for _ in range(3):
        page.keyboard.press("Shift+ArrowRight")
    expect(control(page, f"{name} low c")).to_have_value("0.53")
    tab_to(2, page.get_by_role("button", name="Add rule"))
    page.keyboard.press("Enter")
    expect(control(page, f"R2 if {name}")).to_be_focused()
    page.keyboard.press("ArrowDown")
    tab_to(2, control(page, "R2 on"))
    page.keyboard.press("Space")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved")
    rules = fg.load_rules(server.path)
    assert (rules.rules["R2"].enabled, rules.rules["R2"].condition.term) == (True, "mid")
    assert rules.inputs[name].terms["low"].numbers == (0, 0, 0.53)


@pytest.mark.slow
def test_the_page_shows_that_it_is_busy_and_a_save_waits_for_the_edit(page, host, monkeypatch):
    server, may_answer = host(), threading.Event()
    before, view = server.path.read_text(), server.api.view
    monkeypatch.setattr(server.api, "view", lambda **given: may_answer.wait(60) and view(**given))
    visit(page, server.url)
    expect(page.get_by_role("status")).to_have_text("Opening the file…")
    page.get_by_role("button", name="System").click()
    may_answer.set()
    expect(page.get_by_role("button", name="To type-2")).to_be_visible()
    may_answer.clear()
    page.get_by_role("button", name="To type-2").click()
    expect(page.get_by_role("status")).to_contain_text("Working…")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_have_text("Saving as soon as the last edit is applied…")
    assert server.path.read_text() == before
    may_answer.set()
    expect(page.get_by_role("status")).to_have_text("Saved", timeout=180_000)  # kernels may compile
    assert server.path.read_text() != before
    assert fg.load_rules(server.path).inputs == fg.load_rules("fgsa").to_type2(0.2).inputs


@pytest.mark.slow
def test_the_large_editor_the_options_form_and_the_surface_in_3d(page, host):
    server = host()
    visit(page, server.url)
    control(page, "Open SD in the large editor").click()
    editor = page.locator("#editor")
    start, end = (control(editor, f"SD low handle {corner}").bounding_box() for corner in "cb")
    assert start["x"] - end["x"] > 500
    page.mouse.move(start["x"] + start["width"] / 2, start["y"] + 8)
    page.mouse.down()
    page.mouse.move((start["x"] + end["x"] + start["width"]) / 2, start["y"], steps=4)
    page.mouse.up()
    expect(control(editor, "SD low c")).to_have_value(re.compile(r"^0\.17"))  # half of 0.35
    type_in(editor, "SD high a", "0.3")
    editor.get_by_role("button", name="Close").click()

    page.get_by_role("button", name="System").click()
    expect(page.locator("#options tr", has_text="The decay rate")).to_contain_text(
        "set by the rules"
    )
    control(page, "Option boundary").select_option("clip")
    control(page, "Option operators tides").check()
    type_in(page, "Option tide", "0.25")
    type_in(page, "Option g0", "7")
    control(page, "Option g0 reset").click()
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved")
    rules = fg.load_rules(server.path)
    assert rules.options == {"boundary": "clip", "operators": "tides", "tide": 0.25}
    assert rules.inputs["SD"].terms["high"].numbers[0] == 0.3

    def picture():
        return page.locator("#surface").evaluate("canvas => canvas.toDataURL()")

    flat = picture()
    control(page, "Surface in 3D").check()
    first = picture()
    page.locator("#surface").press("ArrowLeft")
    assert len({flat, first, picture()}) == 3
    control(page, "Surface in 3D").uncheck()
    assert picture() == flat


@pytest.mark.slow
def test_192_rules_fit_the_screen_and_are_saved_as_fis(page, host, corpus, tmp_path):
    shutil.copyfile(corpus / "fis" / "grades_192_rules.fis", tmp_path / "grades.fis")
    server = host("grades.fis")
    page.goto(server.url)
    expect(control(page, "R1 delete")).to_be_in_viewport(ratio=1)
    control(page, "Filter the rules").fill("R192")
    expect(page.locator("#rule-rows tbody:visible")).to_have_count(1)
    type_in(page, "R192 weight", "0.25")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved")
    page.get_by_role("button", name="Download…").click()
    with page.expect_download() as caught:
        control(page, "Download .csv").click()
    assert caught.value.path().read_text().endswith(",0.25\n")
    assert fg.load_rules(server.path).rules["R192"].weight == 0.25


@pytest.mark.slow
def test_many_variables_fit_as_sentences_and_one_output_at_a_time(page, host, tmp_path):
    text = m_text("if x is low then y is low", "if z is low then y7 is low")
    more = "".join(f"[outputs.y{n}]\n{TERMS}" for n in range(1, 8))
    (tmp_path / "wide.toml").write_text(text.replace("[rules]", f"{more}[rules]"))
    page.goto(host("wide.toml").url)
    expect(control(page, "R1 delete")).to_be_in_viewport(ratio=1)
    type_in(page, "R2 sentence", "if z is high and y is low then y7 is low")
    page.get_by_role("button", name="Rule viewer").click()
    control(page, "Viewer output").select_option("y7")
    expect(page.locator("#viewer .head .caption span")).to_have_text(["z", "y", "y7"])
    expect(page.locator("#viewer .name")).to_have_text(["R2"])


@pytest.mark.slow
def test_a_controller_is_designed_from_nothing_on_ones_own_problem(page, serve, cli, tmp_path):
    (tmp_path / "sim.py").write_text(
        "import pathlib, time\n"
        "def cost(x):\n"
        "    time.sleep(0.2 * pathlib.Path('slow').exists())\n"
        "    return ((x - 0.3) ** 2).sum()\n"
        "def limit(x):\n"
        "    return 1 - x.sum()\n"
    )
    (tmp_path / "slow").touch()
    stated = ["--bounds", "0:1,0:1", "--constraints", "sim.py:limit"]
    cli("rules", "new", "new.toml", "--blank")
    page.goto(serve("new.toml", "--problem", "sim.py:cost", *stated).url)
    expect(page.locator("#findings")).to_have_text("still needs an input, an output and a rule")

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    for side, words in (
        ("input", "budget that has been spent"),
        ("input", "How widely the agents are spread"),
        ("output", "decay rate of the gravitational"),
    ):
        press(f"Add {side}")
        page.get_by_role("radio", name=words).check()
        page.keyboard.press("Enter")
        expect(page.locator("#adding")).to_be_hidden()
    page.get_by_text("Settings (alpha)").click()
    type_in(page, "alpha name", "cooling")
    expect(control(page, "cooling name")).to_be_focused()

    press("Paste…")
    wrong = "if progress is low then cooling is low\nif progress is hihg then cooling is high"
    control(page, "Rules as text").fill(wrong)
    press("Add these")
    expect(page.locator("#paste-faults")).to_contain_text("Line 2 unknown term 'hihg'")
    expect(page.locator("#gutter .wrong")).to_have_text("2")
    control(page, "Rules as text").fill(wrong.replace("hihg", "high"))
    page.keyboard.press("Control+Enter")
    press("Fill in all")
    expect(page.locator("#note")).to_contain_text("added R3, R4 and R5")
    control(page, "R2 move").press("End")
    expect(page.locator("#rule-rows .label").last).to_have_value("R2")
    expect(control(page, "R2 move")).to_be_focused()
    press("cooling delete")
    expect(page.locator("#note")).to_contain_text("removed R1, R3, R4, R5 and R2")
    press("Take back")

    expect(page.locator("#left")).to_contain_text("left")
    press("Rule viewer")
    box = page.locator("#viewer .head .inputs").first.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] - 20, box["y"] + 30, steps=4)
    page.mouse.up()
    expect(control(page, "R1 in the viewer").locator(".firing")).to_have_text("1")
    expect(control(page, "Inputs and aggregates")).to_contain_text("cooling13.33")  # 10 + 10 / 3

    page.locator("#pause").click()
    expect(page.locator("#left")).to_have_text("Cancelled")
    (tmp_path / "slow").unlink()
    type_in(page, "runs", "2")
    press("Resume")
    expect(page.locator("#outcome")).to_contain_text("Too few runs to judge")
    expect(page.locator("#outcome tr", has_text="edited")).to_contain_text("0.08")  # at (½, ½)
    expect(page.locator("#outcome tr", has_text="random search")).to_contain_text("2/2")
    expect(page.locator("#best")).to_contain_text(re.compile(r"\(feasible\)x1\s=\s0\.[45]"))
    expect(page.locator("#command")).to_contain_text(
        " ".join(["fuzzygsa ablate new.toml --problem sim.py:cost", *stated])
    )
    press("Download…")
    with page.expect_download() as caught:
        control(page, "Download comparison as a study").click()
    with zipfile.ZipFile(caught.value.path()) as archive:
        assert b'objective = "sim.py:cost"' in archive.read("new-study.toml")
    page.keyboard.press("Escape")

    press("System")
    press("To Sugeno")
    press("To type-2")
    expect(page.locator("#system")).to_contain_text("Kind: Sugeno, interval type-2")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved")
    ran = cli(
        "optimize",
        "sim.py:cost",
        *stated,
        "--rules=new.toml",
        "--iterations=99",
        "--seed=1",
        "--json",
    )
    assert json.loads(ran.out)["fun"] == pytest.approx(2 * 0.2**2, abs=0.005)


def open_for_editing(page, url):
    """On a laptop's screen, and without the comparison, whose first request gets no answer."""
    page.set_viewport_size({"width": 1366, "height": 768})
    page.add_init_script(
        """const send = fetch;
        window.replies = Promise.resolve();
        window.fetch = (url, request) => url.startsWith("/api/begin") ? new Promise(() => {})
          : window.replies.then(() => send(url, request));"""
    )
    page.goto(url)
    settle(page)


def settle(page):
    page.wait_for_function("() => !document.body.classList.contains('busy')")
    expect(page.locator("#cards .card").first).to_be_visible()


@contextlib.contextmanager
def delayed_replies(page):
    page.evaluate("() => { window.replies = new Promise((go) => (window.release = go)); }")
    yield
    page.evaluate("() => window.release()")


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def save(page, expected="Saved"):
    click(page, "Save")
    expect(page.get_by_role("status")).to_have_text(expected)


@pytest.mark.slow
def test_editing_quickly_or_wrongly_loses_nothing(page, host):
    server = host()
    open_for_editing(page, server.url)
    type_in(page, "SD value", "0.55")
    page.get_by_text("Settings (fitness_spread)").click()
    with delayed_replies(page):
        type_in(page, "SD low name", "calm")
        type_in(page, "SD name", "spread")
        type_in(page, "SD low c", "0.3")
        type_in(page, "R1 name", "first")
        type_in(page, "R1 weight", "0.5")
        control(page, "R1 then alpha").select_option(label="low")
        control(page, "SD low b").fill("0.01")
    expect(control(page, "first then alpha").locator("option:checked")).to_have_text("low")
    expect(control(page, "spread calm b")).to_be_focused()
    expect(control(page, "spread value")).to_have_value("0.55")
    save(page)
    rules = fg.load_rules(server.path)
    assert rules.inputs["spread"].terms["calm"].numbers == (0, 0.01, 0.3, 0.43)
    assert rules.rules["first"].weight == 0.5

    control(page, "spread number of even terms").fill("5")
    control(page, "spread shape of even terms").select_option("gaussian")
    type_in(page, "spread range end", "1,000")
    expect(control(page, "input spread")).to_contain_text("1,000 is ambiguous")
    type_in(page, "spread range end", "2")
    expect(control(page, "input spread").locator("svg text").last).to_have_text("2")
    control(page, "spread range end").fill("4")
    with page.expect_response("**/api/view*"):
        control(page, "spread lay out evenly").click(delay=400)  # the reply comes meanwhile
    expect(page.locator("#note")).to_contain_text("Laid out")
    control(page, "spread signal").select_option("stall")
    expect(control(page, "spread span end")).to_have_value("50")
    save(page)
    spread = fg.load_rules(server.path).inputs["spread"]
    assert [(t.shape, t.numbers[0]) for t in spread.terms.values()] == [
        ("gaussian", peak) for peak in range(5)
    ]
    assert spread.scale == pytest.approx(4 / 50)

    control(page, "Open t in the large editor").click()
    control(page, "t medium delete").click()
    expect(page.locator("#editor #note")).to_contain_text("removed R5, R6, R7 and R8")
    click(page, "Take back")
    expect(control(page, "t medium delete")).to_be_visible()
    page.locator("#editor-close").click()

    control(page, "output alpha").get_by_role("heading").click()
    page.get_by_text("Settings (alpha)").click()
    control(page, "alpha mode").select_option("add")
    control(page, "alpha lower limit").fill("5")
    save(page, "The entry marked in red is not saved. The rest is.")
    expect(control(page, "output alpha")).to_contain_text("give both limits")
    control(page, "alpha sharing").select_option("mean")
    expect(control(page, "output alpha")).to_contain_text("has not been applied")
    type_in(page, "alpha upper limit", "25")
    save(page)
    assert fg.load_rules(server.path).outputs["alpha"].limits == (5, 25)

    click(page, "System")
    control(page, "Footprint").fill("1.5")
    click(page, "To type-2")
    expect(page.locator("#rules .complaint")).to_be_visible()
    control(page, "Footprint").fill("0.4")
    click(page, "To type-2")
    expect(page.locator("#system")).to_contain_text("interval type-2", timeout=180_000)
    expect(control(page, "Footprint")).to_have_value("0.4")
    expect(page.locator(".complaint")).to_have_count(0)


@pytest.mark.slow
def test_editing_adaptive3_keeps_its_operators_and_fits_the_screen(page, host, tmp_path):
    before = (ROOT / "rules" / "adaptive3.toml").read_text()
    (tmp_path / "a.toml").write_text(before)
    server = host("a.toml")
    open_for_editing(page, server.url)
    click(page, "System")
    order = control(page, "Order of operators").locator("span")
    expect(order).to_have_text(["newton", "model", "tides", "partial", "retreat"])
    with delayed_replies(page):
        for name in ("opposition", "opposition", "model", "model"):
            control(page, f"Option operators {name}").click()
    save(page)
    assert server.path.read_text() == before
    control(page, "Option operators tides earlier").click()
    expect(order).to_have_text(["newton", "tides", "model", "partial", "retreat"])
    save(page)
    assert '"newton, tides, model, partial, retreat"' in server.path.read_text()

    click(page, "Rule viewer")
    control(page, "Viewer output").select_option("restart")
    expect(control(page, "R24 in the viewer")).to_contain_text(
        "(reserve is scant or region is small) and (stall is long or lag is large)"
    )
    control(page, "Open size in the large editor").click()
    expect(page.locator("#editor-close")).to_be_in_viewport(ratio=1)


@pytest.mark.slow
def test_editing_for_another_method_saves_it_and_small_labels_are_whole(page, host, tmp_path):
    (tmp_path / "p.toml").write_text(
        f'[inputs.x]\nsignal = "progress"\n{TERMS}[outputs.y]\nparameter = "inertia"\n'
        "range = [-0.05, 0.05]\nterms.down = { triangle = [-0.05, -0.05, 0] }\n"
        "terms.up = { triangle = [0, 0.05, 0.05] }\n"
        '[rules]\nR1 = "if x is low then y is down"\nR2 = "if x is high then y is up"\n'
    )
    page.add_init_script(
        """const pen = CanvasRenderingContext2D.prototype, write = pen.fillText;
        window.whole = {};
        pen.fillText = function (text, x, y, room = Infinity) {
          const width = Math.min(this.measureText(text).width, room);
          const start = x - width * { left: 0, center: 0.5, right: 1 }[this.textAlign];
          window.whole[text] = start >= 0 && start + width <= this.canvas.width;
          write.apply(this, arguments);
        };"""
    )
    server = host("p.toml", "pso")
    open_for_editing(page, server.url)
    assert page.evaluate("() => [whole['-0.03333'], whole['0.03333']]") == [True, True]
    expect(page.get_by_role("status")).to_have_text("Unsaved changes")
    save(page)
    assert fg.load_rules(server.path).method == "pso"
    control(page, "Method").select_option("gsa")
    save(page)
    assert fg.load_rules(server.path).method == "gsa"
    click(page, "Undo")
    expect(control(page, "Method")).to_have_value("pso")


@pytest.mark.slow
def test_editing_a_copy_goes_on_after_a_restart(page, serve, tmp_path):
    server = serve("fgsa")
    open_for_editing(page, server.url)
    type_in(page, "R1 weight", "0.5")
    (blocker := tmp_path / "my-fgsa.toml").symlink_to(tmp_path / "mine.toml" / "below a file")
    save(page, re.compile("^Not saved.*cannot be written"))
    expect(page.get_by_role("status")).to_have_css("background-color", "rgb(179, 38, 30)")
    blocker.unlink()
    save(page)
    type_in(page, "R2 weight", "0.25")
    expect(page.get_by_role("status")).to_have_text("Unsaved changes")
    server.process.kill()
    server.process.wait()

    page.goto(serve("fgsa", port=server.port).url)
    expect(page.locator("#banner")).to_contain_text("your earlier copy, my-fgsa.toml")
    expect(control(page, "R1 weight")).to_have_value("0.5")
    expect(control(page, "R2 weight")).to_have_value("0.25")
    click(page, "Start afresh in a new copy")
    expect(page.locator("#name")).to_have_text("my-fgsa-2.toml")
    expect(control(page, "R1 weight")).to_have_value("1")
    assert fg.load_rules(tmp_path / "my-fgsa.toml").rules["R1"].weight == 0.5
