"""Managing people, and the log of what they changed."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select

from hcrlab.api.common import Body, TheStore, TheVisitor
from hcrlab.store import accounts
from hcrlab.store.accounts import Role
from hcrlab.store.tables import LogEntry

router = APIRouter(tags=["accounts"])


class UserInfo(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    name: str
    role: Role
    active: bool
    revision: int


class NewUser(Body):
    name: str
    role: Role
    password: str


class UserEdit(Body):
    revision: int = Field(description="The one that was edited. If it is no longer the latest, the answer is 409")
    role: Role | None = None
    active: bool | None = None
    password: str | None = None


class ChangeInfo(BaseModel):
    id: int
    who: str
    what: str
    created_at: datetime


@router.get("/users")
def list_users(store: TheStore) -> list[UserInfo]:
    return [UserInfo.model_validate(user) for user in accounts.everyone(store)]


@router.post("/users", status_code=201)
def add_user(body: NewUser, store: TheStore, visitor: TheVisitor) -> UserInfo:
    user = accounts.add(store, body.name, body.role, body.password)
    visitor.details.append(accounts.in_words(user))
    return UserInfo.model_validate(user)


@router.put("/users/{id}")
def change_user(id: int, body: UserEdit, store: TheStore, visitor: TheVisitor) -> UserInfo:
    """An account is closed, never deleted, so that the log keeps its meaning."""
    user = accounts.change(store, id, body.revision, role=body.role, active=body.active, password=body.password)
    visitor.details.append(accounts.in_words(user, bool(body.password)))
    return UserInfo.model_validate(user)


@router.get("/changes")
def log_of_changes(store: TheStore, limit: Annotated[int, Query(ge=1, le=100_000)] = 100) -> list[ChangeInfo]:
    """The newest first."""
    with store.reading() as session:
        rows = session.scalars(select(LogEntry).order_by(LogEntry.id.desc()).limit(limit))
        return [ChangeInfo(id=r.id, who=r.who, what=r.what, created_at=r.created_at.replace(tzinfo=UTC)) for r in rows]
