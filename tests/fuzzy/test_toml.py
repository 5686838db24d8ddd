import pytest
from helpers import ROOT, m, m_text

import fuzzygsa as fg
from fuzzygsa.fuzzy.formats import metadata

FGSA = (ROOT / "rules" / "fgsa.toml").read_text()
LOW = "if x is low then y is low"


def renamed(name):
    return FGSA.replace("inputs.SD", 'inputs."SD"').replace("SD", name)


def errors(tmp_path, text):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(ValueError) as caught:
        fg.load_rules(tmp_path / "bad.toml")
    return str(caught.value).replace(f"{tmp_path}/", "").splitlines()


def test_all_errors_come_at_once_with_lines_and_suggestions(tmp_path):
    text = m_text(
        "if x is hihg then y is low", "if x is low y is low", f"{LOW} with -1", f"{LOW} with nan"
    )
    found = errors(tmp_path, text.replace("triangle", "triangel", 1))
    assert [line.split(": ")[0] for line in found] == [f"bad.toml:{n}" for n in (3, 17, 18, 19, 20)]
    assert "did you mean 'triangle'?" in found[0]
    assert "unknown term 'hihg' of x; did you mean 'high'?" in found[1]


@pytest.mark.parametrize(
    "text, message",
    [
        ("format = 2\n" + m_text(LOW), "bad.toml:1: format 2 is not known"),
        (m_text(LOW).replace("[0, 0.5, 1]", "[0, 1, 0.5]", 1), "bad.toml:4: term 'mid' of x"),
        (m_text(LOW) + 'R1 = "again"', "bad.toml:18: not valid TOML: this key is given twice"),
        (m_text(f"if {'(' * 500}x is low{')' * 500} then y is low"), "deeper than the limit"),
        (m_text(*[LOW] * 10_001), "limit of 10000 rules"),
        ("#" * 4_000_001, "limit of 4 MB"),
        ("a = " + "[" * 5000, "nested deeper"),
        ("[inputs.é]", "needs quotes"),
        ("", "there are no inputs"),
    ],
    ids=range(9),
)
def test_bad_files_are_refused(tmp_path, text, message):
    assert message in errors(tmp_path, text)[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_files_from_windows_read_the_same(tmp_path, encoding):
    text = renamed("Diversité")
    (tmp_path / "a.toml").write_text(text)
    (tmp_path / "b.toml").write_text(text, encoding, newline="\r\n")
    assert fg.load_rules(tmp_path / "b.toml") == fg.load_rules(tmp_path / "a.toml")


@pytest.mark.parametrize("name, page", [("разнообразие", "cp1251"), ("表示サイズ", "cp932")])
def test_other_scripts_code_pages_are_recognised(tmp_path, name, page):
    (tmp_path / "a.toml").write_text(renamed(name), page)
    assert name in fg.load_rules(tmp_path / "a.toml").inputs


def test_saving_changes_only_the_edited_lines(tmp_path):
    rules = fg.load_rules("fgsa")
    edited = rules.without("R5").with_rule("R4", "if t is low then alpha is low")
    edited.with_term("SD", "low", trapezoid=[0, 0, 0.3, 0.43]).save(tmp_path / "mine.toml")
    lines = [line for line in FGSA.splitlines() if not line.startswith(("R5", "# Midway"))]
    saved = (tmp_path / "mine.toml").read_text().splitlines()
    assert [new for old, new in zip(lines, saved, strict=True) if old != new] == [
        "terms.low = { trapezoid = [0, 0, 0.3, 0.43] }",
        'R4 = "if t is low then alpha is low"',
    ]
    assert len(rules.rules) == 12


def test_added_and_removed_terms_keep_the_files_layout(tmp_path):
    rules = fg.load_rules("fgsa").with_term("SD", "extra", gaussian=[0.3, 0.1]).without_input("ZM")
    assert rules.save(tmp_path / "mine.toml") == []
    text = (tmp_path / "mine.toml").read_text()
    assert "0.6, 0.6] }\nterms.extra = { gaussian = [0.3, 0.1] }\n" in text
    assert "# Time. The signal runs" in text


def test_a_renamed_term_keeps_its_line(tmp_path):
    text = m_text(LOW).replace("0.5] }", "0.5] }  # mine", 1)
    (tmp_path / "a.toml").write_text(text)
    rules = metadata.renamed(
        fg.load_rules(tmp_path / "a.toml"), {("inputs", "x"): ("x", {"low": "s"})}
    )
    rules.save(tmp_path / "a.toml")
    expected = text.replace("terms.low", "terms.s", 1).replace("x is low", "x is s")
    assert (tmp_path / "a.toml").read_text() == expected


def test_removing_an_input_deletes_its_clauses():
    rules = m("if x is low and z is low then y is low", "if z is mid then y is mid")
    assert str(rules.without_input("z")) == f"R1: {LOW}"


def test_an_edit_is_checked():
    with pytest.raises(ValueError, match="did you mean 'R1'"):
        m(LOW).without("r1")
    with pytest.raises(ValueError, match="unknown term 'lwo'"):
        m(LOW).with_rule("R2", "if x is lwo then y is low")


def test_the_two_fgsa_files_differ_in_one_signal():
    rules, other = (
        fg.load_rules("fgsa").bind("ZM", "best_progress_swarm"),
        fg.load_rules("fgsa-swarm"),
    )
    assert (rules.inputs, rules.outputs, rules.rules) == (other.inputs, other.outputs, other.rules)
