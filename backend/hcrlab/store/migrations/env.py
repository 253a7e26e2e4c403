"""Alembic runs this, on the connection and inside the transaction that `Store.migrate` holds."""

from alembic import context

from hcrlab.store.tables import Base

context.configure(connection=context.config.attributes["connection"], target_metadata=Base.metadata)
context.run_migrations()
