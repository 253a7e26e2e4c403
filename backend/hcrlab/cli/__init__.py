"""The command line: a module per command."""

import io
import sys
from typing import Annotated

import typer

from hcrlab.cli.run import run
from hcrlab.cli.serve import serve
from hcrlab.errors import HcrlabError
from hcrlab.version import __version__

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (serve, run):
    app.command()(command)


@app.callback(invoke_without_command=True)
def _start(context: typer.Context, version: Annotated[bool, typer.Option("--version")] = False) -> None:
    """Tune a fishery's harvest control rule, and see the consequences at once."""
    if version or context.invoked_subcommand is None:
        print(f"hcrlab {__version__}" if version else context.get_help())
        raise typer.Exit


def main() -> None:
    """A mistake ends in one line on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack a letter of someone's label
    try:
        sys.exit(app(prog_name="hcrlab", standalone_mode=False))
    except HcrlabError as error:
        message = str(error)
    except typer.TyperException as error:
        message = error.format_message()
    except (KeyboardInterrupt, typer.Abort):
        sys.exit(130)
    print(f"hcrlab: {' '.join(message.splitlines())}", file=sys.stderr)
    sys.exit(2)
