"""Rejections, and a meeting's question, step and baseline. Until now a rule could only be ticked."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("participants", sa.Column("rejected", sa.JSON, nullable=False, server_default="[]"))
    op.add_column("participants", sa.Column("revision", sa.Integer, nullable=False, server_default="0"))
    op.add_column("meetings", sa.Column("question", sa.String(200), nullable=False, server_default=""))
    op.add_column("meetings", sa.Column("step", sa.String(20), nullable=False, server_default="vote"))
    op.add_column("meetings", sa.Column("baseline", sa.Integer))
    op.add_column("meetings", sa.Column("fleets", sa.JSON, nullable=False, server_default="{}"))
    op.add_column("meetings", sa.Column("began_with_ticks", sa.Boolean, nullable=False, server_default=sa.true()))
    op.add_column("meetings", sa.Column("announced", sa.Integer, nullable=False, server_default="0"))
    counts = sa.column("revision", sa.Integer), sa.column("announced", sa.Integer)
    meetings = sa.table("meetings", sa.column("step", sa.String), sa.column("decisions", sa.JSON), *counts)
    op.execute(meetings.update().values(announced=meetings.c.revision))
    op.execute(meetings.update().where(sa.cast(meetings.c.decisions, sa.Text) != "[]").values(step="decision"))
