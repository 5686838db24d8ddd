"""What the user has made stays, and reaches the file."""

import pytest
from helpers import m_text

import fuzzygsa as fg
from fuzzygsa.errors import InputError
from fuzzygsa.workbench.api import Api
from fuzzygsa.workbench.document import Document

X = {"side": "inputs", "name": "x"}
LOW, HIGH = "if x is low then y is low", "if x is high then y is high"


def test_the_latest_copy_is_opened_again_unless_it_is_broken(bench, tmp_path):
    first = bench()
    first.edit("delete_rule", label="R3")
    first.save()
    second = bench()
    assert (second.file["name"], len(second.rules.rules)) == ("my-fgsa.toml", 11)
    second.api.afresh()
    third = bench()
    assert (third.file["name"], len(third.rules.rules)) == ("my-fgsa-2.toml", 12)
    (tmp_path / "my-fgsa-2.toml").write_text("[broken")
    assert bench().file["name"] == "my-fgsa-3.toml"


def test_a_save_into_a_folder_that_cannot_be_written_is_refused(tmp_path, monkeypatch):
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)
    api = Api(Document("fgsa"))
    state = api.view(api.open()["state"], {}, {"kind": "delete_rule", "label": "R3"})["state"]
    monkeypatch.chdir(tmp_path)
    folder.rmdir()
    folder.touch()  # unlike a folder's permissions, this also stops the superuser
    with pytest.raises(InputError, match=r"my-fgsa\.toml: cannot be written"):
        api.save(state, "")
    assert "R3" in api.document.saved.rules
    folder.unlink()
    api.save(state, "")
    assert "R3" not in fg.load_rules(folder / "my-fgsa.toml").rules


def test_the_file_keeps_the_method_and_the_page_can_name_no_code(bench, tmp_path):
    assert 'method = "pso"' in bench(m_text(LOW), method="pso").save()
    assert bench(m_text(LOW), method="gsa").save() == m_text(LOW)
    (tmp_path / "cloud.py").write_text("open('ran', 'w').close()")
    text = f'method = "cloud.py:Cloud"\n{m_text(LOW)}'
    opened = bench(text)
    with pytest.raises(InputError, match="unknown method"):
        opened.edit("set_method", to="cloud.py:Cloud")
    opened.api.view(opened.state, {})
    assert opened.save() == text
    assert not (tmp_path / "ran").exists()


def test_filling_in_does_not_count_rules_without_effect(bench):
    opened = bench(m_text(f"{HIGH} with 0"))
    opened.edit("add_rule")
    opened.edit("fill_rules")
    assert sum(rule.enabled and rule.weight > 0 for rule in opened.rules.rules.values()) == 3 * 3


@pytest.mark.parametrize("text", ["1,000", "-12,500", "1,000,000"])
def test_a_comma_that_may_separate_thousands_is_refused(bench, text):
    opened = bench(m_text(LOW))
    with pytest.raises(InputError, match="ambiguous"):
        opened.edit("set_range", **X, low=None, high=text)
    with pytest.raises(InputError, match="ambiguous"):
        opened.edit("set_option", name="g0", to=text)
    opened.edit("set_range", **X, low="-0,125", high=None)
    assert (opened.rules.inputs["x"].low, opened.rules.inputs["x"].high) == (-0.125, 1)


def test_a_comment_is_deleted_with_its_rule_term_or_option(bench):
    text = "[options]\n# strong\ng0 = 5\n# fast\nalpha = 9\n" + m_text(LOW, HIGH, LOW)
    for key, comment in [("R1", '# R0 = "old"\n# one'), ("R2", "# two"), ("R3", "# three")]:
        text = text.replace(f"{key} =", f"{comment}\n{key} =")
    for term in ("mid", "high"):
        text = text.replace(f"terms.{term}", f"# {term}\nterms.{term}", 1)
    opened = bench(text)
    opened.edit("delete_rule", label="R3")
    opened.edit("add_rule")
    opened.edit("delete_rule", label="R1")
    opened.edit("delete_term", **X, term="mid")
    opened.edit("rename_term", **X, term="high", to="big")
    opened.edit("set_option", name="g0", to="")
    comments = [line for line in opened.save().splitlines() if line.startswith("#")]
    assert comments == ["# fast", "# high", '# R0 = "old"', "# two"]
    opened.state = opened.file["state"]
    assert opened.save() == text


def test_the_comparison_opens_with_the_agents_and_iterations_that_were_asked_for(cli, scratch):
    trial = Api(Document("fgsa"), agents=12, iterations=34).open()["trial"]
    assert (trial["agents"], trial["iterations"]) == (12, 34)
    assert "agents must be" in cli("edit", "fgsa", "--agents", 5000).err
