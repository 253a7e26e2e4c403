"""Which saved rule is adopted. Its name alone used to say so."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("saved_rules", sa.Column("adopted", sa.Boolean, nullable=False, server_default=sa.false()))
    rules = sa.table("saved_rules", sa.column("name", sa.String), sa.column("adopted", sa.Boolean))
    op.execute(rules.update().where(sa.func.substr(rules.c.name, 1, 8) == "Adopted:").values(adopted=True))
