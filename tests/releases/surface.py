"""The public surface of the installed fuzzygsa as plain data: names, commands and routes."""

import inspect

import typer

import fuzzygsa as fg
from fuzzygsa import observer
from fuzzygsa.cli import app
from fuzzygsa.core.parameters import PARAMETERS
from fuzzygsa.problems.catalogue import CATALOGUE, SUITES
from fuzzygsa.workbench import api, edits, server


def parameters(function):
    """Each as [name, kind, default]; the default is None where there is none."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:
        return []
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def names():
    found = {}
    for prefix, module in (("", fg), ("parts.", fg.parts), ("plots.", fg.plots)):
        for name in module.__all__:
            thing = getattr(module, name)
            found[prefix + name] = parameters(thing)
            for member in dir(thing) if isinstance(thing, type) else ():
                if not member.startswith("_") and not hasattr(dict, member):
                    own = getattr(thing, member)
                    is_method = inspect.isfunction(own)
                    found[f"{prefix}{name}.{member}"] = parameters(own) if is_method else []
    return found


def commands(command=None, words="fuzzygsa"):
    command = command or typer.main.get_command(app)
    found = {
        words: [
            [
                " ".join(p.opts + p.secondary_opts),
                p.param_type_name,
                None if p.required else repr(p.default),
            ]
            for p in command.params
        ]
    }
    for name, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{words} {name}")
    return found


def routes():
    served = server.create_app(None, 1, "token").routes
    found = {f"{method} {route.path}": [] for route in served for method in route.methods}
    found |= {f"call {name}": parameters(getattr(api.Api, name))[1:] for name in api.CALLS}
    return found | {f"edit {name}": parameters(edit)[1:] for name, edit in edits.EDITS.items()}


def catalogue():
    return {
        "methods": fg.list_methods(),
        "signals": [*observer.SIGNALS],
        "parameters": [*PARAMETERS],
        "problems": [*CATALOGUE, *SUITES],
    }


def surface():
    return {part.__name__: part() for part in (names, commands, routes, catalogue)}
