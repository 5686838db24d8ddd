"""A user's Python files: which of them count, and how they reach another machine."""

import pickle
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import fuzzygsa as fg
from fuzzygsa.files.userfile import FileFunction
from fuzzygsa.study.plan.spec import load_study

FILES = {
    "s.toml": """arms = ["gsa"]
        problems = [{ name = "a", objective = "own.py:cost", bounds = [[0, 1]], data = "data" }]""",
    "own.py": "def cost(x):\n    from plant import model\n    return model.GAIN",
    "plant/__init__.py": "",
    "plant/model.py": "from .parts.gain import GAIN",
    "plant/parts/gain.py": "GAIN = 2",
    "data/a/seen.csv": "1",
}
CLUTTER = """data/.DS_Store data/a/Thumbs.db data/Desktop.ini data/a/._seen.csv data/~$seen.xlsx
    data/__MACOSX/a plant/.___init__.py plant/draft.py plant/parts/old.py""".split()


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "latin-1")


@pytest.fixture
def keys(tmp_path, monkeypatch):
    """Write some files beside the study, and get its problem's keys."""
    monkeypatch.setattr(sys, "path", [*sys.path])
    write(tmp_path, FILES)

    def after(files):
        write(tmp_path, files)
        return load_study(tmp_path / "s.toml").problems["a"].keys

    return after


@pytest.mark.parametrize("text", ["\0\5\26\7", "print 'old'", "é"])
def test_clutter_and_broken_files_that_nothing_imports_change_no_key(keys, text):
    before = keys({})
    copy = {"plant/.ipynb_checkpoints/model-checkpoint.py": "GAIN = 1"}
    assert keys(dict.fromkeys(CLUTTER, text) | copy) == before
    assert before != keys({"data/.hidden": "2"}) != keys({"plant/parts/gain.py": "GAIN = 3"})


def test_a_broken_file_that_is_imported_is_refused_with_its_line(keys):
    with pytest.raises(fg.InputError, match=r"gain\.py:2: "):
        keys({"plant/parts/gain.py": "\nGAIN = = 2"})


def test_a_job_from_windows_works_where_its_folder_does_not_exist(keys, tmp_path):
    keys({"plant/parts/gain.py": "# coding: cp1252\nGAIN = ord('é')"})
    function = FileFunction.read("own.py:cost", tmp_path)
    away = replace(function, folder=r"C:\Users\Zoë\study")
    problem = fg.Problem(away, [(0, 1)], args=[Path("data", "seen.csv")])
    (packed,) = load_study({"problems": [problem], "arms": ["gsa"]}).problems["problem"].packed
    assert type(Path()).__name__.encode() not in packed + pickle.dumps(function)
    arrived = pickle.loads(packed)
    assert (arrived.function([0]), arrived.args) == (0xE9, problem.args)


def test_an_earlier_version_still_finds_the_files_beside_it(tmp_path):
    """As in a worker that starts after the user has edited the files."""
    reads = "float((pathlib.Path(__file__).parent / 'factor').read_text())"
    (tmp_path / "factor").write_text("3")
    (tmp_path / "mesh_part.py").write_text(f"import pathlib\nSIZE = {reads}\n")
    main = f"import pathlib, mesh_part\ndef cost(x):\n    return x * mesh_part.SIZE * {reads}\n"
    (tmp_path / "sim.py").write_text(main)
    earlier = FileFunction.without_running("sim.py:cost", tmp_path)
    (tmp_path / "mesh_part.py").write_text("SIZE = 100\n")
    assert earlier(2) == 2 * 3 * 3
    assert FileFunction.read("sim.py:cost", tmp_path)(2) == 2 * 100 * 3
