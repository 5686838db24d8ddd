import re
import runpy
import textwrap
from pathlib import Path

import pytest
from helpers import ROOT

import fuzzygsa as fg
from fuzzygsa.methods import METHODS
from fuzzygsa.observer import SIGNALS
from fuzzygsa.study.plan.spec import load_study

DOCS = ROOT / "docs"
PAGES = {"README.md": ROOT / "README.md"} | {
    path.relative_to(DOCS).as_posix(): path
    for path in sorted([*DOCS.glob("*.md"), *DOCS.glob("reference/*.md")])
}


@pytest.fixture(scope="module")
def generated():
    return runpy.run_path(str(DOCS / "generate.py"))["pages"]()


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[name].read_text(), re.S | re.M)


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
@pytest.mark.slow
def test_python_examples_run(name, scratch):
    exec("".join(blocks(name, "python")), {"__name__": "__main__"})


def test_the_example_files_load(tmp_path):
    (tmp_path / "mine.toml").write_text(blocks("rule-files.md", "toml")[0])
    (tmp_path / "study.toml").write_text(blocks("studies.md", "toml")[0])
    (tmp_path / "beam.py").write_text("cost = sum")
    assert not fg.check_rules(tmp_path / "mine.toml")
    (tmp_path / "adding.toml").write_text(blocks("rule-files.md", "toml")[1])
    assert not fg.check_rules(tmp_path / "adding.toml", "f1", runs=1, iterations=20)
    (tmp_path / "kinds.toml").write_text(blocks("rule-files.md", "toml")[2])
    assert not fg.check_rules(tmp_path / "kinds.toml")
    assert len(fg.load_rules(tmp_path / "kinds.toml").kinds) == 3
    assert "fixed alpha=29" in load_study(tmp_path / "study.toml").arms


def test_the_page_on_algorithms_shows_the_code_of_the_experiments():
    wolf, _, _, accept, _ = blocks("own-algorithm.md", "python")
    assert (ROOT / "experiments" / "grey_wolf.py").read_text().endswith(wolf)
    harmony = (ROOT / "experiments" / "harmony_search.py").read_text()
    assert harmony.endswith(textwrap.indent(accept, "    "))


@pytest.mark.slow
def test_the_wolfs_study_loads_and_must_allow_a_signals_file(scratch):
    wolf, _, signal, *_ = blocks("own-algorithm.md", "python")
    rules, study = blocks("own-algorithm.md", "toml")
    Path("grey_wolf.py").write_text(wolf)
    Path("signals.py").write_text(signal)
    Path("wolf.toml").write_text(rules)
    Path("audit.toml").write_text(study)
    assert "fuzzy" in load_study("audit.toml").arms
    Path("wolf.toml").write_text(rules.replace("memory_success", "signals.py:step"))
    with pytest.raises(fg.InputError, match=r"run code from .*signals\.py"):
        load_study("audit.toml")
    Path("audit.toml").write_text('signals = ["signals.py:step"]\n' + study)
    assert "fuzzy" in load_study("audit.toml").arms


@pytest.mark.slow
def test_the_class_around_pymoo_keeps_the_contract():
    exec(
        blocks("own-algorithm.md", "python")[-1],
        names := {"fg": fg, "sphere": fg.get_problem("f1")},
    )
    fg.check_algorithm(names["PymooDE"])


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!<?https?:)([^)#]+)", PAGES[name].read_text())
    assert [target for target in targets if not (PAGES[name].parent / target).exists()] == []


def test_the_generated_pages_are_up_to_date(generated):
    stale = [name for name, text in generated.items() if PAGES[name].read_text("utf-8") != text]
    assert stale == [], "run `python docs/generate.py`"


def test_every_method_and_option_is_in_the_reference(generated):
    text = generated["reference/methods.md"]
    options = {key for method, _ in METHODS.values() for key in method.options()}
    assert [name for name in {*METHODS, *options} if f"`{name}`" not in text] == []


def test_every_signal_has_a_formula():
    assert [name for name, signal in SIGNALS.items() if "$$" not in signal.__doc__] == []


def test_the_citation_names_this_version():
    assert f"\nversion: {fg.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_readmes_test_command_is_the_one_that_ci_runs():
    (command,) = (
        line
        for block in blocks("README.md", "sh")
        for line in block.splitlines()
        if "pytest" in line
    )
    assert command in (ROOT / ".ci" / "run").read_text()
