import subprocess
import sys

import pytest

CODE = """import sys
from fuzzygsa.cli import main
try:
    main()
finally:
    print(*{"numba", "pandas", "scipy"} & sys.modules.keys())
"""


@pytest.mark.parametrize(
    "words, message",
    [
        ("optimize f9 --method fgas", "did you mean 'fgsa'"),
        ("ablate fgsa --iterations 0", "iterations must be"),
        ("run quickstrat", "did you mean 'quickstart'"),
    ],
)
def test_a_wrong_option_is_refused_before_the_slow_imports(words, message):
    ran = subprocess.run(
        [sys.executable, "-c", CODE, *words.split()], capture_output=True, text=True
    )
    assert (ran.returncode, ran.stdout.strip()) == (2, "")
    assert message in ran.stderr


def test_a_rule_file_names_the_method_unless_the_command_does(cli):
    words = "optimize", "f1", "--rules", "melin", "--iterations", 2
    assert "pso, rules melin" in cli(*words).out
    with pytest.warns(UserWarning, match="meant for pso"):
        assert "fgsa, rules melin" in cli(*words, "--method", "fgsa").out
