"""The command line. Each command imports what is heavy only when it runs.

commands   run, bound, records, shorten, publish, problems, design; their shared `options`
input      loading
searches   batch, with its listing and rows; enclosures, which is the same for `bound`
output     terminal, progress, wording, status
"""

from __future__ import annotations

import gc
import re
import sys
from typing import Annotated, NoReturn

import typer

from ..core.problem import InputError
from . import terminal
from .bound import bound
from .design import design
from .problems import list_problems, new
from .publish import export, report
from .records import results, show, verify
from .run import find, prove, run, sample
from .shorten import shorten
from .status import Status, status_of

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (prove, run, sample, bound, find, verify, results, show, shorten, export, report):
    app.command()(command)
app.command()(new)
app.command()(design)
app.command("list")(list_problems)


@app.callback(invoke_without_command=True)
def certify(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Prove or refute real inequalities, with exact evidence.

    Exit status: 0 if everything is settled as expected; 1 for an unknown, a disagreement or a
    rejected record; 2 for bad input.
    """
    if version:
        from importlib import metadata

        terminal.say(f"certify {metadata.version('certify')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        terminal.say(*context.get_help().splitlines())
        raise typer.Exit(Status.BAD_INPUT)


def _protected(arguments: list[str]) -> list[str]:
    """A claim such as `-x^2 <= 0` is no option. A space before it tells the parser so."""
    if arguments[:1] != ["prove"]:
        return arguments
    return [f" {word}" if re.match(r"-(?!-|h$)", word) else word for word in arguments]


def main() -> NoReturn:
    terminal.prepare()
    try:
        status = app(_protected(sys.argv[1:]), prog_name="certify", standalone_mode=False)
    except InputError as error:
        terminal.complain(error)
        status = status_of(error)
    except typer.TyperException as error:
        message = " ".join(error.format_message().split())
        is_unquoted = sys.argv[1:2] == ["prove"] and "extra argument" in message
        terminal.complain(message + "; put each formula in quotes" * is_unquoted)
        status = Status.BAD_INPUT
    except OSError as error:
        terminal.complain(error)
        status = Status.BAD_INPUT
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    if status == Status.INTERRUPTED:
        terminal.note("interrupted")
    gc.freeze()  # a last sweep over all that was imported would only delay the exit
    sys.exit(int(status or 0))
