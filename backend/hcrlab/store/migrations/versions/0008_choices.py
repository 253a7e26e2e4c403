"""When each choice in a meeting was last set."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.create_table(
        "choices",
        sa.Column("meeting_id", sa.Integer, sa.ForeignKey("meetings.id"), primary_key=True),
        sa.Column("subject", sa.String(40), primary_key=True),
        sa.Column("revision", sa.Integer, nullable=False),
    )
