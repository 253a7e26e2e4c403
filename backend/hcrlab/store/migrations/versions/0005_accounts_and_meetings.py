"""Accounts, the log of changes, and meetings."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _table(name: str, *columns: sa.Column[Any]) -> None:
    op.create_table(name, sa.Column("id", sa.Integer, primary_key=True), *columns, sqlite_autoincrement=True)


def _column(name: str, *kind: Any, nullable: bool = False, **more: Any) -> sa.Column[Any]:
    return sa.Column(name, *kind, nullable=nullable, **more)


def upgrade() -> None:
    op.add_column("saved_rules", sa.Column("owner", sa.String(80)))
    _table(
        "users",
        _column("name", sa.String(80)),
        _column("folded", sa.String(240), unique=True),
        _column("role", sa.String(20)),
        _column("password", sa.Text),
        _column("active", sa.Boolean),
        _column("revision", sa.Integer),
    )
    _table(
        "credentials",
        _column("user_id", sa.Integer, sa.ForeignKey("users.id"), index=True),
        _column("name", sa.String(80), nullable=True),
        _column("digest", sa.String(64), unique=True),
        _column("created_at", sa.DateTime),
    )
    _table("changes", _column("who", sa.Text), _column("what", sa.Text), _column("created_at", sa.DateTime))
    _table(
        "meetings",
        _column("title", sa.String(80)),
        _column("fishery", sa.String(40), index=True),
        _column("code", sa.String(12), unique=True),
        _column("chair", sa.String(80)),
        _column("sectors", sa.JSON),
        _column("frozen_order", sa.JSON),
        _column("objectives", sa.JSON, nullable=True),
        _column("open", sa.Boolean),
        _column("revision", sa.Integer),
        _column("screen", sa.JSON),
        _column("decisions", sa.JSON),
        _column("created_at", sa.DateTime),
    )
    _table(
        "participants",
        _column("meeting_id", sa.Integer, sa.ForeignKey("meetings.id"), index=True),
        _column("name", sa.String(80)),
        _column("sector", sa.String(80)),
        _column("device", sa.String(64), nullable=True, index=True),
        _column("removed", sa.Boolean),
        _column("priorities", sa.JSON),
        _column("approved", sa.JSON),
    )
    _table(
        "proposals",
        _column("meeting_id", sa.Integer, sa.ForeignKey("meetings.id"), index=True),
        _column("participant_id", sa.Integer, sa.ForeignKey("participants.id"), nullable=True),
        _column("name", sa.String(80)),
        _column("document", sa.JSON),
        _column("hidden", sa.Boolean),
    )
