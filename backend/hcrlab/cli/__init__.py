"""The command line: a module per command."""

import importlib
import io
import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from hcrlab.errors import FisheryError, HcrlabError, of_the_disk
from hcrlab.garbage import seldom_collected
from hcrlab.version import __version__

# Each one's module, and its function or group there.
COMMANDS = {
    **{name: (name, name) for name in ("serve", "run", "advise", "tune", "new", "check", "fit", "refpoints")},
    "validate": ("validate", "validate"),
    "backup": ("backup", "backup"),
    "restore": ("backup", "restore"),
    "import": ("importing", "import_assessment"),
    "user": ("user", "user"),
}


class _Commands(TyperGroup):
    """A command is imported when it is asked for, so that none waits for the libraries of the others."""

    def __init__(self, **settings: Any) -> None:
        settings["commands"] = dict.fromkeys(COMMANDS)  # for the help's list, and for "Did you mean"
        super().__init__(**settings)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in COMMANDS:
            return None
        module, name = COMMANDS[cmd_name]
        with seldom_collected():
            command = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        holder = new_app()
        if isinstance(command, typer.Typer):
            holder.add_typer(command, name=cmd_name)
        else:
            holder.command(cmd_name)(command)
        return typer.main.get_group(holder).commands[cmd_name]


def new_app(group: type[TyperGroup] = TyperGroup) -> typer.Typer:
    return typer.Typer(cls=group, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


app = new_app(_Commands)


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
