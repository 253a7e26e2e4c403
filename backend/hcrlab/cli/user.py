"""hcrlab user"""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from hcrlab.cli.printing import print_rows
from hcrlab.errors import unknown
from hcrlab.settings import read_settings

if TYPE_CHECKING:
    from hcrlab.store import Store

user = typer.Typer(help="Manage the accounts of a shared server.", no_args_is_help=True, rich_markup_mode=None)

Role = Literal["stakeholder", "manager", "scientist", "administrator"]
WHO = "the terminal"


@contextmanager
def _store() -> Iterator["Store"]:
    from hcrlab.store import open_store  # slow to import, and most commands do without

    with closing(open_store(read_settings())) as store:
        yield store


def _password() -> str:
    """Never an argument, which other programs could see. A script gives it on standard input."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")


@user.command()
def add(
    name: str,
    role: Annotated[Role | None, typer.Option(help="Default: administrator for the first, then stakeholder.")] = None,
) -> None:
    """Make an account. It asks for the password."""
    from hcrlab.store import accounts

    with _store() as store:
        made = accounts.add(
            store, name, role or ("stakeholder" if accounts.everyone(store) else "administrator"), _password()
        )
        accounts.record(store, WHO, said := f"Made an account: {made.name}, {made.role}")
    print(said)


@user.command()
def change(
    name: str,
    role: Role | None = None,
    password: Annotated[bool, typer.Option("--password", help="Ask for a new one.")] = False,
    active: Annotated[bool | None, typer.Option("--open/--close", help="A closed account cannot sign in.")] = None,
) -> None:
    """Change an account's role or password, or close it."""
    from hcrlab.store import accounts

    with _store() as store:
        account = accounts.named(store, name)
        if account is None:
            raise unknown("name", "account", name, [known.name for known in accounts.everyone(store)])
        now = accounts.change(store, account.id, role=role, active=active, password=_password() if password else None)
        accounts.record(store, WHO, said := f"Changed an account: {accounts.in_words(now, password)}")
    print(said)


@user.command("list")
def list_accounts() -> None:
    """Show every account."""
    from hcrlab.store import accounts

    with _store() as store:
        rows = [
            [account.name, account.role, "open" if account.active else "closed"] for account in accounts.everyone(store)
        ]
    print_rows(["Name", "Role", "Account"], rows)
