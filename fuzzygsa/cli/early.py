"""What is wrong with a command's options, as far as it shows without the library's slow imports."""

from collections.abc import Mapping
from typing import Any

from typer.core import TyperCommand

from ..errors import InputError, check_choice, check_number
from ..files.locating import locate
from ..files.writing import FIGURE_FORMATS
from ..limits import MAX_AGENTS

# The registry's names, which a test keeps equal to these.
METHODS = """fgsa adaptive adaptive2 gsa ekrgsa rgsa dgsa gsa-rising gsa-power gsa-linear cgsa ogsa
    psogsa hgsa disgsa ckgsa bgsa pso fst-pso apt-fpso clpso random classic-de de cmaes slsqp lshade
    jso lsrtde arrde rdex bipop-cmaes adaptive3 auto""".split()
_CHOICES = {
    "form": ("figure format", FIGURE_FORMATS),
    "engine": ("engine", ("compiled", "skfuzzy")),
    "on_error": ("on_error", ("raise", "skip")),
}


class Command(TyperCommand):
    def invoke(self, ctx: Any) -> Any:
        """A method that was not asked for becomes None, so that a rule file can name its own."""
        if "method" in ctx.params and ctx.get_parameter_source("method").name == "DEFAULT":
            ctx.params["method"] = None
        check({name: value for name, value in ctx.params.items() if value is not None})
        return super().invoke(ctx)


def check(given: Mapping[str, Any]) -> None:
    """The library checks all of this again, in the same words."""
    has_code = any(".py:" in str(value) for value in given.values())  # which may register a method
    if "method" in given and not has_code:
        check_choice("method", given["method"], METHODS)
    for name in given.keys() & _CHOICES:
        check_choice(_CHOICES[name][0], given[name], _CHOICES[name][1])
    for name in given.keys() & {"iterations", "max_evals", "dim"}:
        check_number(name, given[name], 1, whole=True)
    if "agents" in given:
        check_number("agents", given["agents"], 2, MAX_AGENTS, whole=True)
    for signal in given.get("signal", ()):
        if ".py:" not in signal:
            raise InputError(f"--signal takes file.py:function, not {signal!r}")
    if "rules" in given:
        locate(given["rules"], "rules", "rule file")
    if "study" in given:
        locate(given["study"], "experiments", "study file")
    if "problem" in given and not has_code:
        from ..problems.catalogue import kind_of

        kind_of(given["problem"])
