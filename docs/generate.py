"""Writes the reference and the bibliography from the code. Run `python docs/generate.py`."""

import inspect
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from typer.main import get_command

import fuzzygsa as fg
from fuzzygsa import limits as sizes
from fuzzygsa import observer
from fuzzygsa.cli import app
from fuzzygsa.cli.catalogue import _SECTIONS as LISTS
from fuzzygsa.fuzzy.formats import toml
from fuzzygsa.fuzzy.model import language, membership, validation
from fuzzygsa.fuzzy.model.membership import SHAPES
from fuzzygsa.methods import METHODS
from fuzzygsa.methods.choices import PARTS
from fuzzygsa.methods.meanings import Explained, explain, explain_part
from fuzzygsa.methods.options import options_of
from fuzzygsa.methods.protocol import Method
from fuzzygsa.study.plan import spec
from fuzzygsa.study.plan.own import ProblemTable
from fuzzygsa.study.report.bibliography import Work, works

Blocks = Iterator[str]  # a page's headings, paragraphs and tables


def escaped(words: str) -> str:
    """Plain text as Markdown. What stands between backticks is left alone."""
    return re.sub(
        r"`[^`]*`|([*<$\\])", lambda found: rf"\{found[1]}" if found[1] else found[0], words
    )


def sentence(words: str) -> str:
    return escaped(words[:1].upper() + words[1:].removesuffix(".") + ".")


def code(names: Iterable[object]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def table(heading: str, rows: Iterable[Iterable[str]]) -> str:
    columns = heading.split(", ")
    cells = (columns, ["---"] * len(columns), *rows)
    lines = (" | ".join(" ".join(c.split()).replace("|", r"\|") for c in row) for row in cells)
    return "\n".join(f"| {line} |" for line in lines)


def python() -> Blocks:
    yield "# Python interface"
    yield "After `import fuzzygsa as fg`, `help(fg.minimize)` shows the same text as the site."
    for module in (fg, fg.plots, fg.parts):
        yield f"## {module.__name__}"
        members = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
        rows = (
            (f"[`{name}`](#{module.__name__}.{name})", inspect.getdoc(member).split("\n\n")[0])
            for name, member in members.items()
        )
        yield table("Name, Purpose", rows)
        lines = [f".. currentmodule:: {module.__name__}"]
        for name, member in members.items():
            if inspect.isclass(member):
                inherited = "object, dict, tuple, BaseException"
                lines += [
                    f".. autoclass:: {name}\n   :members:\n   :inherited-members: {inherited}"
                ]
            else:
                lines += [f".. autofunction:: {name}"]
        yield "\n".join(["```{eval-rst}", *lines, "```"])


def commands() -> Blocks:
    yield "# Commands"
    yield "Every command also explains itself with `--help`."
    yield from _command("fuzzygsa", get_command(app))


def _command(name: str, command: Any) -> Blocks:
    yield f"## {name}"
    for paragraph in inspect.cleandoc(f"{command.help}\n\n{command.epilog or ''}").split("\n\n"):
        is_verbatim = paragraph.startswith("\b")
        yield f"```text{paragraph[1:]}\n```" if is_verbatim else escaped(paragraph)
    if rows := [_argument(param) for param in command.params if not param.hidden]:
        yield table("Argument or option, Default, Meaning", rows)
    for word, subcommand in getattr(command, "commands", {}).items():
        if not subcommand.hidden:
            yield from _command(f"{name} {word}", subcommand)


def _argument(param: Any) -> tuple[str, str, str]:
    is_option = param.param_type_name == "option"
    names = (
        [*param.opts, *param.secondary_opts] if is_option else [param.metavar or param.name.upper()]
    )
    has_default = param.default not in (None, "", (), []) and param.default is not False
    default = "required" if param.required else f"`{param.default}`" if has_default else ""
    return code(names), default, escaped(param.help or "")


def methods() -> Blocks:
    yield "# Methods and their options"
    yield (
        "A method is an optimisation algorithm with a name, which you give as `method=` or\n"
        "`--method`. An option is a setting that stays fixed during a run. An extra is an\n"
        'optional set of packages: install the extra `cec` with `pip install ".[cec]"`.\n'
        "[The methods' equations](../methods.md) have a page of their own."
    )
    rows = ((f"[`{name}`](#{name})", escaped(summary)) for name, (_, summary) in METHODS.items())
    yield table("Method, What it is", rows)
    for name in sorted(METHODS, key=lambda name: name != METHODS[name][0].PLAIN):
        yield from _method(name)
    yield "## The parts of a GSA"
    yield "These options choose a part by its name, and the part brings options of its own."
    for role, kinds in PARTS.items():
        yield f"### The option {role}"
        rows = []
        for name, kind in kinds.items():
            options = [_option(own) for own in explain_part(kind(), options_of(kind()))]
            rows += [(f"`{name}`", *row) for row in options or [("", "", "It has no options.")]]
        yield table("Part, Option, Default, Meaning", rows)


def _method(name: str) -> Blocks:
    method, summary = METHODS[name]
    yield f"## {name}"
    yield escaped(f"`{name}` is {summary}.")
    if source := method.own_rules():
        rules = fg.load_rules(source)
        method = method.under(rules, name)
        steered = [
            own.binding for own in rules.outputs.values() if own.binding in method.STEERED_BY
        ]
        file = f"rules/{Path(source).name}"
        yield f"[Its rules](../../{file}) set these [parameters](parameters.md): {code(steered)}."
    options = explain(method)
    if method.PLAIN not in ("", name):
        plain = explain(METHODS[method.PLAIN][0])
        lacking = [own.name for own in plain if own.name not in {own.name for own in options}]
        options = [own for own in options if own not in plain]
        but = f", except {code(lacking)}" if lacking else ""
        more = " These are new, or have another default:" if options else ""
        yield f"It has the options of [`{method.PLAIN}`](#{method.PLAIN}){but}.{more}"
    elif not options:
        yield "It has no options."
    if options:
        yield table("Option, Default, Meaning", map(_option, options))


def _option(option: Explained) -> tuple[str, str, str]:
    choices = f" Choices: {code(option.choices)}." if option.choices else ""
    return f"`{option.name}`", f"`{option.value!r}`", escaped(option.meaning) + choices


def _families() -> dict[str, Method]:
    """The original of each family of methods that a controller can steer."""
    return {
        m.PLAIN or name: METHODS[m.PLAIN or name][0]
        for name, (m, _) in METHODS.items()
        if m.STEERED_BY
    }


def signals() -> Blocks:
    yield "# Signals"
    yield (
        "A signal is a number that describes the swarm in the present iteration. Each input of a\n"
        "[rule file](../rule-files.md) reads one. Those that begin with `agent_` have a value for\n"
        "each agent. Every [parameter](parameters.md) is a signal too, which gives its value in\n"
        "the latest move. You can also [add your own](../extending.md)."
    )
    texts = {name: inspect.getdoc(signal) for name, signal in observer.SIGNALS.items()}
    rows = ((f"[`{name}`](#{name})", text.split("\n")[0]) for name, text in texts.items())
    yield table("Signal, Meaning", rows)
    yield "## Notation"
    yield inspect.getdoc(observer).split("\n\n", 1)[1]
    for name, text in texts.items():
        yield f"## {name}"
        yield text
        if lacking := [key for key, method in _families().items() if name in method.LACKS_SIGNALS]:
            yield f"It is not available with {code(lacking)}."


def parameters() -> Blocks:
    yield "# Parameters"
    yield (
        "A parameter is a number that a controller may change in every iteration. Each output of\n"
        "a [rule file](../rule-files.md) sets one. The [methods](methods.md) that are not named\n"
        "here take no controller."
    )
    for family, method in _families().items():
        yield f"## Parameters of {family}"
        members = [name for name, (own, _) in METHODS.items() if family in (name, own.PLAIN)]
        yield f"These apply to {code(members)}."
        steered = method.STEERED_BY
        rows = (
            (f"`{k}`", f"{p.low:g} to {p.high:g}", ("no", "yes")[p.per_agent], sentence(p.meaning))
            for k, p in steered.items()
        )
        yield table("Parameter, Range, Per agent, Meaning", rows)
        for quantity in sorted({p.decides for p in steered.values()} - {""}):
            names = code(name for name, p in steered.items() if p.decides == quantity)
            yield f"A controller may set only one of {names}, since each decides {quantity}."


def problems() -> Blocks:
    yield "# Problems and suites"
    yield (
        "Give a problem's name to `fg.get_problem`, to a command, or in a study file. The\n"
        "functions `f1` to `f23` are numbered as in Yao et al. (1999). The box gives the bounds\n"
        "of the variables. You can also solve [your own problem](../own-problem.md)."
    )
    yield _listed("problems", "Name, What it is, Dimensions, Box or variant")
    yield "## Suites"
    yield "A suite is a list of problems with a name of its own."
    yield _listed("suites", "Suite, Problems")


def rule_file() -> Blocks:
    yield "# Keys of a rule file"
    yield (
        "[Write a rule file](../rule-files.md) has examples, and [Inference](../inference.md)\n"
        "says how rules are evaluated. A file may begin with `format = 1`, its format's version."
    )
    yield _keys(toml._File)
    yield from ("## Operators", _keys(toml._Operators))
    yield from ("## Inputs", _keys(toml._Input), "## Outputs", _keys(toml._Output))
    yield "## Membership functions"
    yield (
        "Write one as `{ triangle = [0, 1, 2] }`. It may reach beyond its range, and may have a\n"
        "`height` and a `lower` function. The numbers a to d are corners, or the ends of slopes,\n"
        "from left to right. `points` is a list of pairs, whose end grades hold beyond the ends.\n"
        "A sigmoid has the centre c and the slope a."
    )
    rows = ((f"`{name}`", ", ".join(shape.parameters.split())) for name, shape in SHAPES.items())
    yield table("Shape, Numbers", rows)


def study_file() -> Blocks:
    yield "# Keys of a study file"
    yield (
        "[Studies](../studies.md) has examples. A file may begin with `format = 1`, its format's\n"
        "version. Paths are relative to the file. In Python, functions, classes, `Problem`s and\n"
        "`RuleBase`s may stand in place of their names."
    )
    yield _keys(spec._File)
    yield from ("## A problem", _keys(ProblemTable))
    yield from ("## An algorithm", "Its limits replace those of the study.", _keys(spec._Arm))


def _keys(model: Any) -> str:
    notes = {}
    for kind in model.__mro__[::-1]:
        notes |= _notes(inspect.getsource(kind)) if kind.__module__.startswith("fuzzygsa") else {}
    rows = []
    for name, field in model.model_fields.items():
        default, shown = field.get_default(call_default_factory=True), "required"
        if not field.is_required():
            shown = "" if default in (None, "", (), [], {}) else f"`{json.dumps(default)}`"
        rows.append((f"`{field.alias or name}`", shown, escaped(notes[name])))
    return table("Key, Default, Meaning", rows)


def _notes(source: str) -> dict[str, str]:
    """The comments that begin with `#:`, by the name below them or before them."""
    found = re.findall(r"((?:^ *#: .*\n)*)^ *(\w+)(?::| =).*?(?:  #: (.*))?$", source, re.MULTILINE)
    return {
        name: above.replace("#:", "") or beside for above, name, beside in found if above or beside
    }


def limits() -> Blocks:
    yield "# Limits"
    yield (
        "These are the largest sizes that fuzzygsa accepts. They are checked before any work\n"
        "starts, so that a typing error cannot fill your memory. Larger input is refused with a\n"
        "message. Split a larger study into several, each with its own folder."
    )
    sections = re.split(r"\n# (.*)\n", inspect.getsource(sizes))[1:]
    of_rules = validation, language, membership
    sections += "Rule bases", "".join(map(inspect.getsource, of_rules))
    values = {k: v for module in (sizes, *of_rules) for k, v in vars(module).items()}
    for heading, source in zip(sections[::2], sections[1::2], strict=True):
        rows = ((note, f"{values[k]:,}", f"`{k}`") for k, note in _notes(source).items())
        yield from (f"## {heading}", table("What, Limit, Constant", rows))
    yield "## Memory, and other limits"
    yield (
        "A swarm keeps about 12 × agents × dimensions numbers. Methods that learn a covariance,\n"
        "such as `adaptive2` and `cmaes`, hold about 8 × dimensions² more, so they fit up to\n"
        "about 5,000 dimensions; `auto` fits more. The limit is for each job of a study.\n"
        "Iterations have no limit, but a run keeps a row of history for each."
    )
    yield (
        "There are at most 4,096 worker processes, and an animation has at most 2,000 frames. A\n"
        "comparison in the workbench has at most 200 dimensions, 100 runs, 10,000 iterations and\n"
        "1,000 agents. Bounds lie within ±1e150, and whole numbers within ±2⁵¹."
    )


def _listed(section: str, heading: str) -> str:
    """The rows of `fuzzygsa list`."""
    return table(heading, ((f"`{name}`", *map(escaped, rest)) for name, *rest in LISTS[section]()))


def bibliography() -> Blocks:
    yield "# Bibliography"
    yield (
        "These are the works that fuzzygsa and its manual cite. A detail that we could not\n"
        "confirm is left out.\n"
        "[references.bib](../fuzzygsa/study/report/references.bib) has them as BibTeX."
    )
    yield "\n".join(sorted((f"- {_reference(work)}" for work in works().values()), key=str.lower))


def _reference(work: Work) -> str:
    field = {
        key: re.sub("[{}]", "", text).replace("--", "–").replace("`", "'")
        for key, text in work.fields.items()
    }
    authors = field["author"].replace(" and others", " et al.").replace(" and ", "; ")
    kinds = ("journal", "booktitle", "institution", "school", "publisher", "howpublished")
    place = [f"*{field[key]}*" for key in kinds if key in field]
    labels = {"volume": "vol.", "number": "no.", "pages": "pp."}
    place += [f"{label} {field[key]}" for key, label in labels.items() if key in field]
    parts = [f"{authors} ({field.get('year', 'n.d.')})", field.get("title"), ", ".join(place)]
    doi = f" [doi:{field['doi']}](<https://doi.org/{field['doi']}>)" if "doi" in field else ""
    return ". ".join(filter(None, parts)) + f".{doi}"


def pages() -> dict[str, str]:
    """Each page's text, by its path in docs/."""
    reference = (python, commands, methods, signals, parameters, problems, rule_file, study_file)
    writers = {f"reference/{page.__name__.replace('_', '-')}.md": page for page in reference}
    note = "<!-- docs/generate.py writes this page. Change the code, and run that script. -->"
    return {
        name: "\n\n".join([note, *filter(None, write())]) + "\n"
        for name, write in (
            writers | {"bibliography.md": bibliography, "limits.md": limits}
        ).items()
    }


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, "utf-8", newline="\n")
