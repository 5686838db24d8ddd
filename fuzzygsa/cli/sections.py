"""How a command reads its options, and lists them under headings in --help."""

from typing import Any

from typer.core import TyperCommand

_SECTIONS = {
    "The problem": "problem bounds dim variable constraints integrality arg maximize vectorized "
    "cache noisy equality-tolerance shift rotate instance problems study train test cost "
    "validation split folds",
    "The algorithm": "method rules start option agents signal signals parameters bind "
    "engine encoding",
    "The runs": "runs seed epochs step iterations max-evals max-seconds target",
    "Parallel work and failures": "workers jobs scheduler timeout on-error checkpoint",
    "Output": "out format json progress",
}
_HEADINGS = {f"--{flag}": heading for heading, flags in _SECTIONS.items() for flag in flags.split()}


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["names_code"] = any(".py:" in word for word in args)
        return super().parse_args(ctx, args)


class SectionedCommand(Command):
    """Typer groups options only in its boxed help, and ours is plain text."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {
            heading: [] for heading in ("Arguments", "Options", *_SECTIONS)
        }
        for own in self.get_params(ctx):
            if row := own.get_help_record(ctx):
                other = "Arguments" if own.param_type_name == "argument" else "Options"
                sections[_HEADINGS.get(own.opts[0], other)].append(row)
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)
