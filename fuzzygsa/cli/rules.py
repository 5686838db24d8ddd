"""`fuzzygsa rules`: start, query, check, compare and translate rule files."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from ..errors import InputError, check_choice, log
from ..files.reading import read_bytes
from ..files.text import counted, listed
from ..files.writing import write_atomic
from . import shared as arg
from .problem import Statement, takes_problem
from .sections import SectionedCommand

if TYPE_CHECKING:
    from ..fuzzy.rulebase import RuleBase

app = typer.Typer(
    help="Create, check, draw and convert rule files.\n\n"
    "A rule file holds a fuzzy controller: its inputs and outputs, their membership functions "
    "(terms), and its if-then rules.\n\n"
    "Example: fuzzygsa rules new mine.toml",
    no_args_is_help=True,
    rich_markup_mode=None,
)

FOOTPRINT = 0.2

BLANK = """\
# A fuzzy controller. To run, it needs an input, an output and a rule; `fuzzygsa edit` adds them.

format = 1
"""

Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]


class _NewCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Typer gives an option one value, so --terms 3 2 becomes --terms 3 --terms 2."""
        spelt: list[str] = []
        for word in args:
            is_further = spelt[-2:-1] == ["--terms"] and word.isdecimal()
            spelt += ["--terms", word] if is_further else [word]
        return super().parse_args(ctx, spelt)


@app.command("new", cls=_NewCommand)
def new(
    path: Annotated[Path, typer.Argument(help="The file to create.")] = Path("my-rules.toml"),
    source: Annotated[
        str, typer.Option("--from", help="The rule file or built-in rule base to copy.")
    ] = "fgsa",
    force: Force = False,
    encoding: arg.Encoding = None,
    blank: Annotated[bool, typer.Option("--blank", help="Create an empty rule file.")] = False,
    data: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Take the variables and their ranges from the rows of this CSV, .xlsx or .dat "
            "file.",
        ),
    ] = None,
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            metavar="NAME",
            help="With --data, a column to predict. Repeatable. [default: the last column]",
        ),
    ] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input",
            metavar="NAME",
            help="With --data, a column to predict from. Repeatable. "
            "[default: all other columns of numbers]",
        ),
    ] = None,
    terms: Annotated[
        list[int] | None,
        typer.Option(
            metavar="N [N ...]",
            help="With --data, the number of membership functions of every input, or of each. "
            "[default: 3]",
        ),
    ] = None,
    shape: Annotated[
        str | None,
        typer.Option(
            help="With --data, their shape: bell, gaussian, triangle or trapezoid. [default: bell]"
        ),
    ] = None,
    consequents: Annotated[
        str | None,
        typer.Option(
            metavar="KIND",
            help="With --data, what a rule concludes: linear or constant for a Sugeno system, or "
            "terms for a Mamdani system. [default: linear]",
        ),
    ] = None,
    clusters: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            help="With --data, find N clusters of the rows and write a rule for each, in place "
            "of a grid. Use it when there are many inputs.",
        ),
    ] = None,
) -> None:
    """Create a rule file of your own.

    It is a copy of another rule file with its comments, or empty with --blank. With --data, it is
    a first model of your rows, for `fuzzygsa fit`: a grid, which has evenly spaced membership
    functions and a rule for each combination of them.

    Example: fuzzygsa rules new mine.toml --from fgsa

    Example: fuzzygsa rules new mine.toml --data train.csv --output y
    """
    path = path if path.suffix else path.with_name(f"{path.name}.toml")
    if path.exists() and not force:
        raise InputError(f"{path} exists already; choose another name, or add --force")
    if data is not None:
        if blank or source != "fgsa" or encoding:
            raise InputError("--data does not go with --from, --blank or --encoding")
        if path.resolve() == data.resolve():
            raise InputError(f"{path} holds your rows; choose another name for the rule file")
        rules = _from_rows(data, inputs or [], outputs or [], terms, shape, consequents, clusters)
        rules.save(path)
        print(
            f"Wrote {path}, with {counted(len(rules.rules), 'rule')} that predict"
            f"{'s' * (len(rules.rules) == 1)} {listed(rules.outputs)} from {listed(rules.inputs)}."
            f"\nFit it with: fuzzygsa fit {path} --data {data}"
        )
        return
    if any((outputs, inputs, terms, shape, consequents, clusters)):
        raise InputError(
            "--output, --input, --terms, --shape, --consequents and --clusters need --data FILE"
        )
    if blank:
        if source != "fgsa" or path.suffix.lower() != ".toml":
            raise InputError("--blank makes an empty .toml file, and does not go with --from")
        write_atomic(path, BLANK)
        print(f"Wrote {path}. Design it with: fuzzygsa edit {path}")
        return
    arg.open_rules(source, None, encoding).save(path)
    print(f"Wrote {path}. Edit it, then try: fuzzygsa optimize f1 --rules {path}")


def _from_rows(
    data: Path,
    inputs: list[str],
    outputs: list[str],
    terms: list[int] | None,
    shape: str | None,
    consequents: str | None,
    clusters: int | None,
) -> "RuleBase":
    from ..fitting.data import described
    from ..fitting.grid import grid_rules
    from ..fitting.space import RuleSpace

    if clusters and (terms or shape):
        raise InputError("--terms and --shape describe a grid, and do not go with --clusters")
    rows, ins, outs = described(data, outputs, inputs)
    if clusters:
        from ..fitting.clusters import cluster_rules

        rules = cluster_rules(rows, ins, outs, clusters, consequents or "linear")
    else:
        counts = terms if terms and len(terms) > 1 else (terms or [3])[0]
        rules = grid_rules(ins, outs, counts, shape or "bell", consequents or "linear")
    if (size := len(RuleSpace(rules).x0)) > len(rows.x):
        log.warning(
            "These rules have %s numbers to fit, and %s has only %s, so they are likely to "
            "overfit. Use fewer inputs (--input), fewer terms (--terms) or a few clusters "
            "(--clusters).",
            f"{size:,}",
            data,
            counted(len(rows.x), "row"),
        )
    return rules


@app.command("convert")
def convert(
    source: Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A rule file, a table of rules, or the name of a built-in rule base.",
        ),
    ],
    target: Annotated[
        Path,
        typer.Argument(
            metavar="TARGET",
            help="The file to write: .toml, .fis, .fll, .fcl, .csv, .xlsx or .tex.",
        ),
    ],
    terms: Annotated[
        str | None,
        typer.Option(
            metavar="RULES",
            help="If SOURCE is a table, the rule file that defines its membership functions.",
        ),
    ] = None,
    bind: arg.Bindings = None,
    encoding: arg.Encoding = None,
    sheet: Annotated[
        str | None, typer.Option(help="If SOURCE is an .xlsx table, the sheet to read.")
    ] = None,
    to: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KIND",
            help="Convert to this kind of fuzzy system: sugeno, type2 or type1. Repeatable.",
        ),
    ] = None,
    footprint: Annotated[
        float | None,
        typer.Option(
            help="With --to type2, the share (below 1) by which each lower membership function "
            f"is lower and narrower than the upper one. [default: {FOOTPRINT}]"
        ),
    ] = None,
) -> None:
    """Convert a rule file to another format or kind.

    The extension of TARGET chooses the format. A note tells you of anything that it cannot hold.

    Example: fuzzygsa rules convert fgsa fgsa.fis
    """
    if footprint is not None and "type2" not in (to or ()):
        raise InputError("--footprint is for --to type2")
    if sheet is not None and terms is None:
        raise InputError("--sheet is for a table, which needs --terms too")
    rules = arg.open_rules(source if terms is None else terms, bind, encoding)
    before = read_bytes(target) if target.is_file() else None
    rules = rules if terms is None else rules.with_table(source, sheet, encoding)
    for kind in to or ():
        check_choice("kind", kind, ("sugeno", "type2", "type1"))
        if kind == "type2":
            rules = rules.to_type2(FOOTPRINT if footprint is None else footprint)
        else:
            rules = rules.to_sugeno() if kind == "sugeno" else rules.to_type1()
    rules.save(target)
    if before is not None and before != read_bytes(target):
        write_atomic(backup := target.with_name(f"{target.name}.bak"), before)
        log.warning("the file that was replaced is kept as %s", backup)
    print(target)


@app.command("eval")
def evaluate(
    rules: arg.Rules,
    inputs: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=VALUE...", help="The value of each input.")
    ] = None,
    engine: arg.Engine = "compiled",
    as_json: arg.Json = False,
    encoding: arg.Encoding = None,
) -> None:
    """Compute the outputs of the rules for given inputs.

    It also lists the rules that fire, with their firing strengths.

    Example: fuzzygsa rules eval fgsa SD=0.47 ZM=0.746 t=199
    """
    from ..controller import FuzzyController
    from ..files.text import json_text

    controller = FuzzyController(arg.open_rules(rules, None, encoding), engine)
    values = arg.numbers(inputs)
    inference, base = controller.evaluate(values), controller.rules
    for name, value in values.items():
        low, high = base.inputs[name].low, base.inputs[name].high
        if not low <= value <= high:
            log.warning("%s = %g is clamped to its range, %g to %g", name, value, low, high)
    is_type2 = "interval type-2" in base.kinds
    if as_json:
        parts = ["outputs", "firing", *["intervals", "lower_firing"] * is_type2]
        print(json_text({part: getattr(inference, part) for part in parts}))
        return
    reached = controller.evaluate_many(values, defaults=False)[0]
    for name, value in inference.outputs.items():
        ends = "  (from {:.6g} to {:.6g})".format(*inference.intervals[name]) * is_type2
        print(f"{name} = {value:.6g}" + (ends if reached[name] == value else "  (no rule fires)"))
    fired = sorted((item for item in inference.firing.items() if item[1]), key=lambda i: -i[1])
    print(f"\n{len(fired)} of {len(base.rules)} rules fire:")
    lower = {k: f"{strength:.3f} to " * is_type2 for k, strength in inference.lower_firing.items()}
    arg.print_table(((k, f"{lower[k]}{own:.3f}", base.rules[k]) for k, own in fired), indent="  ")


@app.command("check", cls=SectionedCommand)
@takes_problem
def check(
    rules: arg.Rules,
    stated: Statement,
    runs: Annotated[int, typer.Option(help="The number of runs to make on --problem.")] = 5,
    iterations: arg.Iterations = None,
    max_evals: arg.MaxEvals = None,
    agents: arg.Agents = None,
    method: arg.MethodName = "gsa",
    signal: arg.Signals = None,
    bind: arg.Bindings = None,
    as_json: arg.Json = False,
    encoding: arg.Encoding = None,
) -> None:
    """Check a rule base for mistakes.

    It finds inputs for which no rule fires, rules that contradict each other, and rules and
    membership functions that have no effect. With --problem, it also makes a few runs, and reports
    rules that never fire and inputs that stay at one end of their range.

    Example: fuzzygsa rules check fgsa --problem f9
    """
    from ..files.text import counted, json_text
    from ..methods.setup import DEFAULT_HOST
    from ..review import check_rules

    base = arg.rules_to_run(rules, bind, encoding, signal)
    budget = {"iterations": iterations, "max_evals": max_evals, "agents": agents}
    findings = check_rules(base, stated.problem(), runs, method=method or DEFAULT_HOST, **budget)
    errors = sum(finding.severity == "error" for finding in findings)
    if as_json:
        print(json_text(findings))
    else:
        for finding in findings:
            print(f"{rules}:{finding.line or 1}: {finding}")
        totals = counted(errors, "error"), counted(len(findings) - errors, "warning")
        print(f"{counted(len(base.rules), 'rule')} checked: {', '.join(totals)}")
    raise typer.Exit(1 if errors else 0)


@app.command("diff")
def diff(
    old: Annotated[
        str, typer.Argument(help="A rule file, or the name of a built-in one, such as fgsa.")
    ],
    new: Annotated[str, typer.Argument(help="The rule file to compare it with.")],
    out: Annotated[
        Path | None,
        typer.Option(
            help="Draw the difference between the control surfaces in this file or folder."
        ),
    ] = None,
    at: arg.At = None,
    x: arg.AxisInput = None,
    y: arg.AxisInput = None,
    encoding: arg.Encoding = None,
) -> None:
    """Compare two rule files.

    It lists what has changed, and says how much the outputs differ.

    Example: fuzzygsa rules diff fgsa fgsa-type2
    """
    from ..fuzzy.analysis.diff import in_effect, in_words

    before, after = (arg.open_rules(source, None, encoding) for source in (old, new))
    print("\n".join(in_words(before, after)) or "The two rule bases are the same.", end="\n\n")
    differences = in_effect(before, after)
    for name, own in differences.items():
        place = ", ".join(f"{key} = {value:.4g}" for key, value in own.place.items())
        extent = f"in {own.changed:.1%} of the input space, most ({own.largest:+.4g}) at {place}"
        if own.largest or not (own.opened or own.closed):
            print(f"{name} changes {extent}" if own.largest else f"{name} is unchanged")
        for share, verb in (
            (own.opened, "is no longer set by any rule"),
            (own.closed, "is newly set by a rule"),
        ):
            if share:
                print(f"{name} {verb} in {share:.1%} of the input space")
    if out:
        from ..plots import surface_differences
        from ..plots.rendering import save

        figure = surface_differences(before, after, x, y, arg.numbers(at))
        print(save(figure, out if out.suffix and not out.is_dir() else out / "difference.png"))
