"""`fuzzygsa list`: the names that the other commands take."""

from collections.abc import Callable, Iterator
from typing import Annotated

import typer

from ..errors import check_choice
from .shared import print_table

Rows = Iterator[tuple[str, ...]]


def _methods() -> Rows:
    from ..methods import METHODS

    return ((name, summary) for name, (_, summary) in METHODS.items())


def _options() -> Rows:
    from ..methods import METHODS

    for name, (method, _) in METHODS.items():
        yield name, ", ".join(f"{key}={value}" for key, value in method.options().items())


def _problems() -> Rows:
    from ..files.text import counted
    from ..problems.catalogue import CATALOGUE
    from ..problems.cec import DIMENSIONS, NUMBERS
    from ..problems.cec2011 import PROBLEMS
    from ..problems.designs import DESIGNS
    from ..problems.solar import CELLS

    for name, entry in CATALOGUE.items():
        yield name, entry.title, f"{entry.dim or 'any'} dimensions", f"box {list(entry.box)}"
    yield "bbob:1 to bbob:24", "BBOB (extra: bbob)", "any dimensions", "box [-5, 5]"
    for year, numbers in NUMBERS.items():
        sizes = f"{', '.join(map(str, DIMENSIONS[year]))} dimensions"
        yield f"cec{year}:1 to :{numbers[-1]}", f"CEC {year} (extra: cec)", sizes, "box [-100, 100]"
    for name, (variant, problem) in DESIGNS.items():
        yield name, "engineering design", f"{problem.dim} dimensions", variant
    for name, (title, problem) in CELLS.items():
        yield name, "model fit", f"{problem.dim} dimensions", title
    for number, own in PROBLEMS.items():
        yield f"cec2011:{number}", "CEC 2011 (extra: cec)", counted(own.dim, "dimension"), own.title


def _suites() -> Rows:
    from ..problems.catalogue import SUITES

    return ((name, f"{members[0]} to {members[-1]}") for name, members in SUITES.items())


def _signals() -> Rows:
    from ..observer import SIGNALS

    return ((name, (signal.__doc__ or "").split("\n")[0]) for name, signal in SIGNALS.items())


def _parameters() -> Rows:
    from ..methods import METHODS

    families = {m.PLAIN: m.STEERED_BY for m, _ in METHODS.values() if m.STEERED_BY}
    for name in dict.fromkeys(name for names in families.values() for name in names):
        owners = [family for family, names in families.items() if name in names]
        yield name, ", ".join(owners), families[owners[0]][name].meaning


def _rules() -> Rows:
    from ..files.locating import shipped
    from ..fuzzy.rulebase import load_rules
    from ..methods.setup import DEFAULT_HOST

    for name, about in _files("rules")():
        rules = load_rules(shipped("rules")[name])
        steered = ", ".join(v.binding for v in rules.outputs.values() if v.binding)
        yield name, f"steers {rules.method or DEFAULT_HOST}", f"{about} It sets {steered}."


def _files(folder: str) -> Callable[[], Rows]:
    from ..files.locating import shipped
    from ..files.reading import read_text

    def rows() -> Rows:
        for name, path in shipped(folder).items():
            yield name, read_text(path).split("\n")[0].lstrip("# ")

    return rows


_SECTIONS: dict[str, Callable[[], Rows]] = {
    "methods": _methods,
    "options": _options,
    "problems": _problems,
    "suites": _suites,
    "signals": _signals,
    "parameters": _parameters,
    "rules": _rules,
    "studies": _files("experiments"),
}


def list_everything(
    what: Annotated[str | None, typer.Argument(help=f"One of: {', '.join(_SECTIONS)}.")] = None,
) -> None:
    """List the built-in methods, problems, signals and more.

    These are the names that the other commands take. A signal is a measurement of the swarm that
    rules can read, and a parameter is a setting of the algorithm that they can change.

    Example: fuzzygsa list methods
    """
    if what is not None:
        check_choice("list", what, _SECTIONS)
        print_table(_SECTIONS[what]())
        return
    for name, rows in _SECTIONS.items():
        if name != "options":
            print(name.capitalize())
            print_table(rows(), indent="  ")
            print()
    print("Each method's options: fuzzygsa list options")
