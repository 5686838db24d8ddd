import json
import math
import os
import runpy
import subprocess
import sys

import pytest

USER = """
from fuzzygsa.jit import kernel
from .part import inner

@kernel
def outer():
    return inner()
"""
PART = "from fuzzygsa.jit import inlined\n\n@inlined\ndef inner():\n    return {}\n"
CALL = "from fuzzygsa_own.user import outer; print(outer(), len(outer.stats.cache_hits))"


def write(folder, value):
    (folder / "fuzzygsa_own").mkdir(exist_ok=True)
    (folder / "fuzzygsa_own" / "user.py").write_text(USER)
    (folder / "fuzzygsa_own" / "part.py").write_text(PART.format(value))


def start(folder, code=CALL, **env):
    env = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | env
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([sys.executable, "-B", "-c", code], cwd=folder, env=env, **pipes)


def test_two_first_runs_share_a_cache_that_an_edit_to_inlined_code_renews(tmp_path):
    write(tmp_path, 1)
    assert [run.communicate()[0][0] for run in (start(tmp_path), start(tmp_path))] == ["1", "1"]
    assert start(tmp_path).communicate()[0] == "1 1\n"
    write(tmp_path, 2)
    assert start(tmp_path).communicate()[0] == "2 0\n"
    assert len([*tmp_path.rglob("*.nbc")]) == 1


def test_a_users_kernel_follows_an_edit_within_one_process(tmp_path):
    for value in (1.5, 2.5):
        text = f"import fuzzygsa as fg\n@fg.kernel\ndef ratio(x):\n    return {value} / x\n"
        (tmp_path / "mine.py").write_text(text)
        ratio = runpy.run_path(str(tmp_path / "mine.py"))["ratio"]
        assert (ratio(1.0), ratio(0.0)) == (value, math.inf)
    assert not [*tmp_path.rglob("*.nb?")]


@pytest.mark.slow
def test_a_damaged_file_in_the_cache_is_compiled_again(tmp_path):
    write(tmp_path, 5)
    start(tmp_path).communicate()
    (path,) = tmp_path.rglob("*.nbc")
    whole = path.read_bytes()
    middle = len(whole) // 8
    for damaged in (whole[:middle] + bytes(512) + whole[middle + 512 :], whole[:middle]):
        path.write_bytes(damaged)
        assert start(tmp_path).communicate()[0] == "5 0\n"
    assert start(tmp_path).communicate()[0] == "5 1\n"


EVERYTHING = """
import json, warnings, numpy as np, fuzzygsa as fg
warnings.simplefilter("error")
found, small = {}, {"agents": 10, "iterations": 3, "rng": 1}
for name in fg.list_methods():
    box = [(0, 1)] * 9 if name == "bgsa" else [(-1, 2)] * 3
    for limits in (None, lambda x: 1 - x.sum()):
        points = found[f"{name} {bool(limits)}"] = []
        fg.minimize(lambda x: points.extend(x) or x @ x, box, name, constraints=limits, **small)
        del points[40 * len(box) :]  # later descents branch on the rounding of a constraint
chained = fg.load_rules("fgsa").without(*(f"R{n}" for n in range(7, 12)))
chained = chained.with_rule("R12", "if alpha is very high then Kbest is high")
for n, rules in enumerate(["fgsa", "fgsa-sugeno", "fgsa-type2", chained]):
    inputs = {"SD": [0, 0.3, 1], "ZM": [0, 0.7, 1], "t": [0, 400, 1000]}
    found[n] = fg.FuzzyController(rules).evaluate_many(inputs)[0]["Kbest"].tolist()
for n in {*range(1, 15)} - {7}:  # which is noisy
    found[f"f{n}"] = [(problem := fg.get_problem(f"f{n}"))(np.array(problem.bounds)[:, 1] / 3)]
print(json.dumps(found))
"""


@pytest.mark.slow
def test_interpreted_kernels_give_what_compiled_ones_give():
    """NumPy rounds a·b before it adds c, which can change a 16-bit random number's last bit."""
    runs = [start(".", EVERYTHING, NUMBA_DISABLE_JIT=flag).communicate()[0] for flag in "01"]
    assert all(said.endswith("}\n") for said in runs), runs
    compiled, interpreted = (json.loads(said.splitlines()[-1]) for said in runs)
    for name, values in compiled.items():
        assert interpreted[name] == pytest.approx(values, rel=1e-9, abs=1e-3, nan_ok=True), name


@pytest.mark.slow
@pytest.mark.parametrize("action", ["outer()", "warn('compiling')", "log.warning('compiling')"])
def test_a_notice_does_not_land_on_the_line_of_a_progress_bar(action, tmp_path):
    write(tmp_path, 6)
    code = f"""{CALL.partition(";")[0]}
import sys
from fuzzygsa.errors import log, warn
from fuzzygsa.optimize.progress import counting
outer.py_func.__module__, sys.stderr.isatty = "fuzzygsa.own", lambda: True
with counting(3, "runs", quiet=False):
    {action}
"""
    lines = start(tmp_path, code).communicate()[0].splitlines()  # also at a carriage return
    (place,) = (n for n, line in enumerate(lines) if "compiling" in line)
    assert "0/3 runs" not in lines[place]
    assert any("0/3 runs" in line for line in lines[:place])


def test_without_a_writable_folder_it_compiles_and_says_so(tmp_path):
    """Files stand where the folders would be, which stops the superuser too."""
    write(tmp_path, 3)
    (tmp_path / "fuzzygsa_own" / "__pycache__").touch()
    (tmp_path / "home").touch()
    code = f"{CALL.partition(';')[0]}; outer.py_func.__module__ = 'fuzzygsa.own'; print(outer())"
    home = str(tmp_path / "home")
    said = start(tmp_path, code, HOME=home, XDG_CACHE_HOME=home).communicate()[0]
    assert "set NUMBA_CACHE_DIR" in said
    assert said.endswith("\n3\n")


@pytest.mark.parametrize(
    "removal",
    [
        "import numba.core.serialize as own; del own.dumps",
        "import numba.core.event as own; del own.register",
        "import numba.core.cpu as own; del own.CPUTargetOptions",
        "import numba.core.runtime.nrt as own; del own.rtsys",
    ],
)
def test_a_numba_without_one_of_its_private_parts_still_compiles(removal, tmp_path):
    write(tmp_path, 4)
    # The part is missing while fuzzygsa is imported, and back for this Numba's own use.
    importing, _, calling = CALL.partition("; ")
    home, _, deletion = removal.partition("; ")
    steps = home, "kept = dict(vars(own))", deletion, importing, "vars(own).update(kept)", calling
    said = start(tmp_path, "; ".join(steps)).communicate()[0]
    assert said == "4 0\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [("pass", "True False"), ("gc.disable()", "False False"), ("gc.freeze()", "True True")],
)
def test_importing_leaves_the_collection_of_garbage_as_it_was(before, after):
    steps = "import gc, fuzzygsa", "gc.unfreeze()", before, "fuzzygsa.Real"
    code = "; ".join((*steps, "print(gc.isenabled(), gc.get_freeze_count() > 1000)"))
    assert start(".", code).communicate()[0] == f"{after}\n"
