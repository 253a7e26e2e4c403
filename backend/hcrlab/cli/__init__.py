"""The command line: a module per command."""

import io
import os
import sys
from typing import Annotated

import typer

from hcrlab.cli.advise import advise
from hcrlab.cli.backup import backup, restore
from hcrlab.cli.check import check
from hcrlab.cli.fit import fit
from hcrlab.cli.importing import import_assessment
from hcrlab.cli.new import new
from hcrlab.cli.refpoints import refpoints
from hcrlab.cli.run import run
from hcrlab.cli.serve import serve
from hcrlab.cli.tune import tune
from hcrlab.cli.user import user
from hcrlab.cli.validate import validate
from hcrlab.errors import FisheryError, HcrlabError, of_the_disk
from hcrlab.version import __version__


def new_app() -> typer.Typer:
    return typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


app = new_app()
for command in (serve, run, advise, tune, new, check, fit, refpoints, validate, backup, restore):
    app.command()(command)
app.command("import")(import_assessment)
app.add_typer(user, name="user")


@app.callback(invoke_without_command=True)
def _start(context: typer.Context, version: Annotated[bool, typer.Option("--version")] = False) -> None:
    """Tune a fishery's harvest control rule, and see the consequences at once."""
    if version or context.invoked_subcommand is None:
        print(f"hcrlab {__version__}" if version else context.get_help())
        raise typer.Exit


def main() -> None:
    run_app(app, "hcrlab")


def run_app(commands: typer.Typer, name: str) -> None:
    """A mistake ends in one line on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # JSON is UTF-8, whatever the code page. A terminal may lack a letter of someone's label.
        sys.stdout.reconfigure(encoding="utf-8" if "--json" in sys.argv else None, errors="replace")
    try:
        status = commands(prog_name=name, standalone_mode=False)
        sys.stdout.flush()  # it may be a file on a full disk
        sys.exit(status)
    except BrokenPipeError:  # its reader has seen enough
        _drop_output()
        sys.exit(1)
    except OSError as error:
        if not (message := of_the_disk(error)):
            raise
        _drop_output()
    except FisheryError as error:
        more = len(error.problems) - 1
        message = str(error) + f" (and {more} more: `hcrlab check` lists them all)" * bool(more)
    except HcrlabError as error:
        message = str(error)
    except typer.TyperException as error:
        message = error.format_message()
    except (KeyboardInterrupt, typer.Abort) as stop:
        if stop.__cause__:  # typer takes an EOFError from anywhere for Ctrl-D. At a prompt, it gives no cause
            raise stop.__cause__ from None
        sys.exit(130)
    print(f"{name}: {' '.join(message.splitlines())}", file=sys.stderr)
    sys.exit(2)


def _drop_output() -> None:
    """What cannot be written would be tried again at the exit, with a second complaint."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
