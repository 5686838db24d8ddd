"""Rows are read as people save them, and what cannot be read is named."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import fuzzygsa as fg
from fuzzygsa.cli import app
from fuzzygsa.fitting.data import described, read_rows

TABLE = [[1.5, 2, -3], [4, 5.25, 6], [7, 8, 0.5]]


@pytest.fixture
def saved(tmp_path):
    def save(text, name="rows.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def ranges_of(*arguments, **names):
    return described(*arguments, **names)[1:]


def read(data):
    return np.hstack(read_rows(data, ["a", "b"], ["y"], "the test rows")).tolist()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "a,b,y\n1.5,2,-3\n4,5.25,6\n7,8,5e-1",
        "Trial of 3 May;;\r\n\r\nA; B ;Y\r\n1,5;2;−3\r\n;;\r\n4;5,25;6\r\n7;8;0,5\r\n",
        "y\tcar\tb\ta\n-3\tford 500\t2\t1.5\n6\t\t5.25\t4\n.5\tfiat 1 2\t8\t7\n",
        ',a,b,y\n0,"1,5",2,-3\n1,4,"5,25",6\n2,7,8,"0,5"\n',
        "id,a,b,y\n#1,1.5,2,-3\n# a remark\n#2,4,5.25,6\n#3,7,8,0.5\n",
        "  1.5000000e+00   2.0e+00  -3.0e+00\n 4 \t5.25  6\n\n% run 2\n7 8 0.5 \n",
        "1,5 2 -3\n4 5,25 6\n7 8 0,5\n",
        "# y b a\n-3 2 1.5\n6 5.25 4\n0.5 8 7\n",
        "My rows\n1.5,2,-3,\n4,5.25,6,\n7,8,0.5,\n",
    ],
)
def test_every_way_of_saving_gives_the_same_rows(saved, text, encoding):
    assert read(saved(text, encoding=encoding)) == TABLE


def test_the_sheet_of_numbers_is_found_and_two_are_refused(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rows.xlsx"
    book.active.append(["Read me"])
    sheet = book.create_sheet("train")
    for row in [["A title"], [], ["A", "B", "Y"], *TABLE]:
        sheet.append([None, *row])
    book.save(path)
    assert read(path) == TABLE
    assert ranges_of(path) == ({"A": (1.5, 7), "B": (2, 8)}, {"Y": (-3, 6)})
    book.copy_worksheet(sheet).title = "test"
    book.save(path)
    with pytest.raises(fg.InputError, match="'train' and 'test' each hold"):
        read(path)


def test_frames_dicts_and_arrays_give_contiguous_rows_in_the_order_asked():
    frame = pd.DataFrame(TABLE, columns=["A", "b", "y"])[["y", "b", "A"]]
    for data in (frame, frame.to_dict("list"), frame.astype(str), np.asfortranarray(TABLE)):
        assert read(data) == TABLE
        assert read_rows(data, ["a", "b"], ["y"]).x.flags.c_contiguous


@pytest.mark.parametrize(
    "text, message",
    [
        ("a,b,y\n1,2,3\n\n4,,6\n", "rows.csv:4: the cell in column 'b' is empty"),
        ("a,b,y\n?,?,?\n4,5,6\n", r"rows.csv:2: .* 'a' must be a finite number, not '\?'"),
        ("a,b,y\n1,2,inf\n4,5,6\n", "rows.csv:2: .* 'y' must be a finite number"),
        ("a,b,y\n1,2,3\n#N/A,5,6\n", "rows.csv:3: in column 'a', .*#N/A"),
        ("1 NaN 3\n4 5 6\n", "rows.csv:1: the cell in column 2 must be a finite number"),
        ("1 2 3\n4 6\n7 8 9\n", "rows.csv:2: this row has 2 cells"),
        ("a,b,y\n1,5,2,3\n4,5,6\n", "rows.csv:2: this row has 4 cells, .*decimal comma"),
        ("1 2 3 4\n5 6 7 8\n", "exactly 3 columns, for a, b and y in this order, not 4"),
        ("a;b;y\n1,234;2;3\n", "rows.csv:2: in column 'a', '1,234' may be a fraction or thous"),
        ("a;b;y\n1.234;2,5;3\n", "'1.234' may be a fraction or thousands"),
        ("a,B,B,y\n1,2,3,4\n", r"columns 2 \('B'\) and 3 \('B'\) each match 'b'"),
        ("a,c,y\n1,2,3\n", "unknown column 'b'; choose from a, c, y"),
        ('a,b,y\n1,2,3\n4,"5,6\n', "never closed"),
        ("a,b,y\n", "no rows"),
        ("", "no rows"),
    ],
)
def test_a_mistake_in_a_file_is_named(saved, text, message):
    with pytest.raises(fg.InputError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    "data, message",
    [
        ({"a": [1, 2], "b": [1, None], "y": [1, 2]}, "index 1, the cell in column 'b'"),
        ({"a": [1, 2], "b": [1], "y": [1, 2]}, "a has 2, b has 1"),
        ({"a": 1, "b": 1, "y": 1}, "one number for each row"),
        (np.empty((0, 3)), "no rows"),
        (np.ones(3), "two dimensions"),
    ],
)
def test_a_mistake_in_memory_is_named(data, message):
    with pytest.raises(fg.InputError, match=f"the test rows.*{message}"):
        read(data)


def test_a_decimal_comma_in_one_column_settles_the_others(saved):
    assert read(saved("a;b;y\n1,234;2,5;3\n")) == [[1.234, 2.5, 3]]


def test_ranges_have_names_that_find_their_columns_again(saved, caplog):
    path = saved("Cars\nname,Model Year,weight (kg),doors,mpg\nvw,70,900,4,30\nbmw,82,1500,4,20\n")
    inputs, outputs = ranges_of(path)
    assert (inputs, outputs) == (
        {"Model_Year": (70, 82), "weight_kg": (900, 1500)},
        {"mpg": (20, 30)},
    )
    assert "'name' does not hold numbers" in caplog.text
    assert "doors is 4 in every row" in caplog.text
    assert read_rows(path, [*inputs], [*outputs]).x.tolist() == [[70, 900], [82, 1500]]
    assert ranges_of(path, ["model year"], ["MPG"]) == (outputs, {"Model_Year": (70, 82)})
    with pytest.raises(fg.InputError, match="doors is 4 in every row"):
        ranges_of(path, inputs=["doors"])


def test_headers_that_differ_only_in_signs_or_case_stay_apart(saved):
    path = saved("a+b,a-b,t,T\n1,2,3,4\n5,6,7,8\n")
    inputs, outputs = ranges_of(path)
    assert np.hstack(read_rows(path, [*inputs], [*outputs]))[0].tolist() == [1, 2, 3, 4]


def test_columns_without_a_header_are_numbered(saved):
    assert ranges_of(saved("1 2 3\n4 5 6\n")) == ({"x1": (1, 4), "x2": (2, 5)}, {"y": (3, 6)})


def test_a_few_bad_cells_do_not_make_a_column_text(saved):
    with pytest.raises(fg.InputError, match=r"rows.csv:3: the cell in column 'a'"):
        ranges_of(saved("a,b,y\n1,2,3\n?,5,6\n7,8,9\n"))


def test_a_file_of_rows_may_be_larger_than_a_rule_file(saved):
    path = saved("a,b,y,text\n" + f"1,2,3,{'w' * 1000}\n" * 4100)
    assert read(path) == [[1, 2, 3]] * 4100


def new(path, *options):
    target = path.with_name("mine.toml")
    words = ["rules", "new", str(target), "--data", str(path), *options]
    CliRunner().invoke(app, words, catch_exceptions=False)
    return fg.load_rules(target)


def test_rules_new_lays_a_grid_over_the_rows(saved, caplog):
    path = saved("y,a,Model Year\n1,2,3\n4,5,6\n")
    rules = new(path, "--terms", "3", "2", "--output", "y", "--shape", "gaussian")
    assert len(rules.rules) == 3 * 2
    assert (rules.inputs["Model_Year"].low, rules.inputs["Model_Year"].high) == (3, 6)
    assert f"{5 * 2 + 6 * 3} numbers to fit" in caplog.text


def test_rules_new_writes_a_rule_for_each_cluster(saved):
    path = saved("".join(f"{n} {n % 7} {n * n}\n" for n in range(40)), "rows.dat")
    assert len(new(path, "--clusters", "2").rules) == 2


def test_rules_new_refuses_a_grid_beyond_the_limit(saved):
    with pytest.raises(fg.InputError, match="10,000 rules"):
        new(saved("1 2 3\n4 5 6\n"), "--terms", "100")


def test_masked_cells_and_series_in_another_order_are_refused():
    a, b = pd.Series([1.0, 2.0]), pd.Series([3.0, 4.0])
    with pytest.raises(fg.InputError, match="different indexes"):
        read({"a": a, "b": b, "y": b[::-1]})
    with pytest.raises(fg.InputError, match="index 1, the cell in column 'y'"):
        read({"a": a, "b": b, "y": np.ma.masked_equal([1, 9999], 9999)})
    with pytest.raises(fg.InputError, match="index 0, the cell in column 2"):
        read(np.ma.masked_equal(TABLE, -3))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("% y [V] a [m] b [s]\n1 2 3\n4 5 6\n", "The columns are read in order"),
        ("a;b;y\n1.200;3;1\n950;2;2\n", "in column 'a', the point is read as a decimal mark"),
    ],
)
def test_a_doubtful_reading_is_named(saved, caplog, text, words):
    read(saved(text))
    assert words in caplog.text
