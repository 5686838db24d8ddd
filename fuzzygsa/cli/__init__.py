"""The `fuzzygsa` command. Commands import the library inside their bodies, to keep --help quick."""

import logging
import sys
import warnings
from typing import Annotated

import typer

from ..errors import InputError
from ..processes.streams import supply_missing
from ..version import __version__
from . import catalogue, edit, fitting, pictures, rules, single, studies, tuning
from .sections import Command, SectionedCommand

app = typer.Typer(
    help="Design, run and compare fuzzy controllers for the Gravitational Search Algorithm "
    "(GSA). GSA optimises a function with a swarm of agents. A fuzzy controller is a set of "
    "if-then rules that adjusts its parameters during the run.\n\n"
    "Start with one run: fuzzygsa optimize f9\n\n"
    "Then compare three algorithms: fuzzygsa run quickstart\n\n"
    "For a command's options and an example: fuzzygsa COMMAND --help",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("optimize", cls=SectionedCommand)(single.optimize)
app.command("run", cls=Command)(studies.run)
app.command("report", cls=Command)(studies.report)
app.command("ablate", cls=SectionedCommand)(studies.ablate)
app.command("tune", cls=SectionedCommand)(tuning.tune)
app.command("discover", cls=SectionedCommand)(tuning.discover)
app.command("fit", cls=SectionedCommand)(fitting.fit)
app.command("edit", cls=SectionedCommand)(edit.edit)
app.command("list")(catalogue.list_everything)
app.add_typer(rules.app, name="rules")
rules.app.command("plot", cls=SectionedCommand)(pictures.plot)
app.command("animate", cls=Command)(pictures.animate)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"fuzzygsa {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    logging.basicConfig(format="note: %(message)s")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"


def main() -> None:
    supply_missing()
    for stream in (sys.stdout, sys.stderr):  # a Windows pipe cannot spell every name
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="fuzzygsa")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        from ..files.userfile import users_line

        if not (place := users_line(error)):
            raise
        print(f"{place}: {type(error).__name__}: {error}", file=sys.stderr)
        sys.exit(1)
