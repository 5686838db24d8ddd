"""The one reader of tables, through both of its users."""

import openpyxl
import pytest
from helpers import m, m_text

import fuzzygsa as fg
from fuzzygsa.study.plan.published import read_published
from fuzzygsa.study.plan.spec import load_study

BASE = m("if z is low then y is low")
HEAD = "problem,arm,statistic,value"


def workbook(folder, merges=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for area in merges:
            sheet.merge_cells(area)
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def written(folder, text, encoding="utf-8", name="a.csv"):
    (folder / name).write_text(text, encoding)
    return folder / name


def test_merged_cells_hold_down_and_across(tmp_path):
    rows = [["Inputs", None, "y"], ["x", "z"], ["low", "mid", "low"], [None, "high", "mid"]]
    rows.append(["high", None, None, "high"])
    path = workbook(tmp_path, ["A1:B1", "C1:D2", "A3:A4", "A5:B5"], a=rows)
    assert BASE.with_table(path) == m(
        "if x is low and z is mid then y is low",
        "if x is low and z is high then y is mid",
        "if x is high and z is high then y is high",
    )


@pytest.mark.parametrize("cell, cause", [("=B2", "never calculated"), ("#REF!", "error #REF!")])
def test_a_cell_without_a_value_is_named(tmp_path, cell, cause):
    with pytest.raises(ValueError, match=f"xlsx:2: .*cell A2 .*{cause}"):
        BASE.with_table(workbook(tmp_path, a=[["x", "z", "y"], [cell, "low", "low"]]))


def test_the_user_chooses_among_sheets(tmp_path):
    path = workbook(tmp_path, old=[["x", "z", "y"], ["low"] * 3], new=[["x", "y"], ["mid"] * 2])
    with pytest.raises(ValueError, match=r"'old' and 'new' .*--sheet"):
        BASE.with_table(path)
    assert BASE.with_table(path, sheet="New") == m("if x is mid then y is mid")


def test_another_column_is_noted_unless_it_holds_terms(tmp_path, caplog):
    path = written(tmp_path, 'x,y,Notes\n# one,"two\nlow,mid,keep it low')
    assert BASE.with_table(path) == m("if x is low then y is mid")
    assert "'Notes'" in caplog.text
    with pytest.raises(ValueError, match="unknown column 'speed'"):
        BASE.with_table(written(tmp_path, "x,speed,y\nlow,high,mid"))


@pytest.mark.parametrize(
    "text, value",
    [
        ("Table 3\n\nProblem;ARM;Statistic;Value\n;;;\nf1;a;Mean;1,25e-18", 1.25e-18),
        ("sep=:\nproblem:arm:statistic:value\nf1:a:mean:−1.234,5", -1234.5),
        (f'{HEAD}\nf1,a,mean,"1,250"\nf1,a,std,"0,5"', 1.25),
    ],
)
def test_published_figures_as_people_save_them(tmp_path, text, value):
    assert read_published(written(tmp_path, text, "utf-16"))[0]["value"] == value


@pytest.mark.parametrize(
    "text, cause",
    [
        (f"{HEAD}\nf1,a,mean,1,25e-18", "without a heading"),
        (f"{HEAD},note\nf1,a,mean,1,25", "one number in two cells"),
        (f'{HEAD}\nf1,a,mean,"1,250"', "fraction or thousands"),
        (f'{HEAD},note\nf1,a,mean,1,"so\nf2,a,mean,2,', "never closed"),
    ],
)
def test_a_doubtful_figure_is_refused_with_its_line(tmp_path, text, cause):
    with pytest.raises(ValueError, match=f"csv:2: .*{cause}"):
        read_published(written(tmp_path, text))


@pytest.mark.parametrize("value", ["1", "12"])  # a file of even length would decode as UTF-16
def test_a_stray_nul_is_named(tmp_path, value):
    with pytest.raises(ValueError, match="line 2 has a NUL"):
        read_published(written(tmp_path, f"{HEAD}\nf1,a\0,mean,{value}"))


def test_published_names_are_matched_or_noted(tmp_path, caplog):
    path = written(tmp_path, f"{HEAD}\nF1,FGSA,mean,1\nRastrigin,fgsa,mean,2\nf77,x,mean,3")
    source = {"file": str(path), "encoding": "cp1250"}
    study = load_study({"problems": ["sphere", "f9"], "arms": ["fgsa"], "published": source})
    names = [(row["problem"], row["arm"]) for row in study.published]
    assert names == [("sphere", "fgsa"), ("f9", "fgsa"), ("f77", "x")]
    assert "matches 'f77'" in caplog.text
    assert "matches 'x'" in caplog.text


@pytest.mark.parametrize(
    "encoding, word", [("gbk", "较低"), ("cp1250", "mały"), ("cp1254", "düşük")]
)
def test_a_code_page_can_be_named(tmp_path, cli, caplog, encoding, word):
    text = m_text(f"if x is '{word}' then y is mid").replace("terms.low", f'terms."{word}"')
    path = written(tmp_path, text, encoding, "a.toml")
    fg.load_rules(path)
    assert "encoding= or --encoding" in caplog.text
    rules = fg.load_rules(path, encoding=encoding)
    assert word in rules.inputs["x"].terms
    assert (
        rules.with_table(written(tmp_path, f"x,y\n{word},mid", encoding), None, encoding) == rules
    )
    assert cli("rules", "convert", str(path), "b.toml", "--encoding", encoding).status == 0
    assert fg.load_rules("b.toml") == rules
