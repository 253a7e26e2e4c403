"""Edited objectives remember those of the fishery's file, so that a later change to the file can be told."""

import tomllib

import sqlalchemy as sa
from alembic import op

from hcrlab.fishery.folder import SEEDS, bundled_names

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("objective_sets", sa.Column("based_on", sa.JSON))
    edits = sa.table("objective_sets", sa.column("fishery"), sa.column("based_on", sa.JSON))
    versions = sa.table("fishery_versions", sa.column("fishery"), sa.column("number"), sa.column("document", sa.JSON))
    connection = op.get_bind()
    # What the file held at the time is not known. Taking today's leaves each fishery's objectives as they stand.
    for name in connection.scalars(sa.select(edits.c.fishery)).all():
        latest = sa.select(versions.c.document).where(versions.c.fishery == name).order_by(versions.c.number.desc())
        definition = (connection.scalar(latest.limit(1)) or {}).get("definition", {})
        if name in bundled_names():
            definition = tomllib.loads((SEEDS / name / "fishery.toml").read_text("utf-8"))
        connection.execute(
            edits.update().where(edits.c.fishery == name).values(based_on=definition.get("objectives", []))
        )
