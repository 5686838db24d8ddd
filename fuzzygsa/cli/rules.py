"""`fuzzygsa rules`: start, query, check, compare and translate rule files."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from . import shared as arg

app = typer.Typer(help="Work with rule files.", no_args_is_help=True, rich_markup_mode=None)

Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]


@app.command("new")
def new(
    path: Annotated[Path, typer.Argument(help="The file to create.")] = Path("my-rules.toml"),
    source: Annotated[str, typer.Option("--from", help="The rules to start from.")] = "fgsa",
    force: Force = False,
) -> None:
    """Start your own rule file, as a commented copy of another."""
    path = path if path.suffix else path.with_name(f"{path.name}.toml")
    if path.exists() and not force:
        raise InputError(f"{path} exists already; choose another name, or add --force")
    arg.open_rules(source).save(path)
    print(f"Wrote {path}. Edit it, then try: fuzzygsa optimize f1 --rules {path}")


@app.command("eval")
def evaluate(
    rules: arg.Rules,
    inputs: Annotated[list[str] | None, typer.Argument(metavar="NAME=VALUE...")] = None,
    engine: Annotated[str, typer.Option(help="compiled or skfuzzy.")] = "compiled",
    as_json: arg.Json = False,
) -> None:
    """Show the outputs for some inputs, and which rules fired how strongly."""
    from ..controller import FuzzyController
    from ..errors import log
    from ..text import json_text

    controller, values = FuzzyController(rules, engine), arg.numbers(inputs)
    inference, base = controller.evaluate(values), controller.rules
    for name, value in values.items():
        low, high = base.inputs[name].low, base.inputs[name].high
        if not low <= value <= high:
            log.warning("%s = %g is clamped to its range, %g to %g", name, value, low, high)
    if as_json:
        print(json_text({"outputs": inference.outputs, "firing": inference.firing}))
        return
    reached = controller.evaluate_many(values, defaults=False)[0]
    for name, value in inference.outputs.items():
        print(f"{name} = {value:.6g}" + ("" if reached[name] == value else "  (no rule fires)"))
    fired = sorted((item for item in inference.firing.items() if item[1]), key=lambda i: -i[1])
    print(f"\n{len(fired)} of {len(base.rules)} rules fire:")
    arg.print_table(((k, f"{strength:.3f}", base.rules[k]) for k, strength in fired), indent="  ")
