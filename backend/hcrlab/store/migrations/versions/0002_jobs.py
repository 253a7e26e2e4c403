"""Jobs, their batches and results, and the workers."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _job_id(primary_key: bool) -> sa.Column[int]:
    job = sa.ForeignKey("jobs.id", ondelete="CASCADE")
    return sa.Column("job_id", sa.Integer, job, nullable=False, primary_key=primary_key)


def upgrade() -> None:
    op.create_table(
        "jobs",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("kind", sa.String(20), nullable=False),
        sa.Column("name", sa.String(80), nullable=False),
        sa.Column("fishery", sa.String(40), nullable=False),
        sa.Column("status", sa.String(10), nullable=False, index=True),
        sa.Column("version", sa.String(40), nullable=False),
        sa.Column("frozen_order", sa.JSON, nullable=False),
        sa.Column("outline", sa.JSON, nullable=False),
        sa.Column("work", sa.Double, nullable=False),
        sa.Column("work_done", sa.Double, nullable=False),
        sa.Column("busy_seconds", sa.Double, nullable=False),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("error", sa.Text),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("finished_at", sa.DateTime),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "batches",
        sa.Column("id", sa.Integer, primary_key=True),
        _job_id(primary_key=False),
        sa.Column("batch_group", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("task", sa.JSON, nullable=False),
        sa.Column("work", sa.Double, nullable=False),
        sa.Column("state", sa.String(10), nullable=False),
        sa.Column("losses", sa.Integer, nullable=False),
        sa.Column("worker", sa.String(120)),
        sa.Column("due", sa.Double, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_batches_job_id", "batches", ["job_id"])
    op.create_index("ix_batches_state_position_id", "batches", ["state", "position", "id"])
    op.create_table(
        "parts",
        _job_id(primary_key=True),
        sa.Column("rule", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("first_replicate", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("error", sa.Text),
        sa.Column("arrays", sa.LargeBinary),
    )
    op.create_table(
        "results",
        _job_id(primary_key=True),
        sa.Column("rule", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("error", sa.Text),
        sa.Column("summaries", sa.LargeBinary),
        sa.Column("paths", sa.LargeBinary),
        sa.Column("futures", sa.LargeBinary),
    )
    op.create_table(
        "workers",
        sa.Column("name", sa.String(120), primary_key=True),
        sa.Column("seen", sa.Double, nullable=False),
    )
    if op.get_bind().dialect.name == "postgresql":
        # These hardly compress, and trying takes longer than simulating them did.
        for table, column in (("parts", "arrays"), ("results", "paths"), ("results", "futures")):
            op.execute(f"ALTER TABLE {table} ALTER COLUMN {column} SET STORAGE EXTERNAL")
