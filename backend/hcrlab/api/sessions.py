"""Signing in and out, and one's own password and tokens."""

import secrets
from datetime import UTC, datetime

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from hcrlab.access.attempts import Attempts
from hcrlab.access.visitors import DEVICE_COOKIE, SESSION_COOKIE, Visitor
from hcrlab.api.common import Body, TheStore, TheVisitor
from hcrlab.errors import ForbiddenError, InputError, UnknownVisitorError
from hcrlab.language import tr
from hcrlab.store import Store, accounts, meetings
from hcrlab.store.tables import User, folded

router = APIRouter(tags=["accounts"])


class SeatInfo(BaseModel):
    meeting: int
    fishery: str
    name: str
    open: bool


class Me(BaseModel):
    accounts: bool = Field(description="Whether this server asks people to sign in")
    level: str = Field(description="anyone, guest, stakeholder, manager, scientist or administrator")
    name: str | None = Field(description="Of the account")
    seats: list[SeatInfo] = Field(description="The meetings that this browser has joined, the latest first")
    taken_out: bool = Field(description="Whether the chair of an open meeting has taken this browser out")
    needs_setup: bool


class SignIn(Body):
    name: str = Field(max_length=200)
    password: str = Field(max_length=accounts.LONGEST_PASSWORD)


class Setup(SignIn):
    key: str = Field(description="From the link that the server printed as it started")


class NewPassword(Body):
    current: str = Field(max_length=accounts.LONGEST_PASSWORD)
    password: str


class NewToken(Body):
    name: str


class TokenInfo(BaseModel):
    id: int
    name: str
    created_at: datetime


class Secret(BaseModel):
    token: str = Field(description="Send it as `Authorization: Bearer TOKEN`. It is shown only once")


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


def set_cookie(request: Request, response: Response, name: str, secret: str) -> None:
    secure = "https" in (request.url.scheme, request.headers.get("x-forwarded-proto"))
    lasting = int(accounts.SIGNED_IN.total_seconds())
    response.set_cookie(name, secret, max_age=lasting, httponly=True, samesite="strict", secure=secure)


def _sign_in(request: Request, response: Response, store: Store, user: User) -> None:
    request.state.visitor.name = user.name
    set_cookie(request, response, SESSION_COOKIE, accounts.issue(store, user.id))


def _verified(request: Request, store: Store, name: str, password: str) -> User | None:
    attempts: Attempts = request.app.state.attempts
    return attempts.password(address_of(request), folded(name), lambda: accounts.verified(store, name, password))


def _user(visitor: Visitor) -> User:
    if visitor.user is None:
        raise InputError("", "this server has no sign-in, so you have no account on it")
    return visitor.user


@router.get("/me")
def who_am_i(visitor: TheVisitor, store: TheStore, request: Request) -> Me:
    with store.reading() as session:
        needs_setup = bool(request.app.state.setup_key) and not accounts.has_administrator(session)
    device = request.cookies.get(DEVICE_COOKIE, "")
    return Me(
        accounts=request.app.state.settings.accounts,
        level=visitor.level.name.lower(),
        name=visitor.user.name if visitor.user else None,
        seats=[SeatInfo.model_validate(seat, from_attributes=True) for seat in visitor.seats],
        taken_out=bool(device) and meetings.is_taken_out(store, accounts.digest_of(device)),
        needs_setup=needs_setup,
    )


@router.post("/session", status_code=204)
def sign_in(body: SignIn, store: TheStore, request: Request, response: Response) -> None:
    user = _verified(request, store, body.name, body.password)
    if user is None:
        raise UnknownVisitorError(tr("The name or the password is wrong."))
    _sign_in(request, response, store, user)


@router.delete("/session", status_code=204)
def sign_out(visitor: TheVisitor, store: TheStore, response: Response) -> None:
    if visitor.user:
        accounts.revoke(store, visitor.user.id, visitor.credential)
    response.delete_cookie(SESSION_COOKIE, httponly=True, samesite="strict")


@router.post("/setup", status_code=204)
def make_first_administrator(body: Setup, store: TheStore, request: Request, response: Response) -> None:
    key = request.app.state.setup_key
    if not key or not secrets.compare_digest(accounts.digest_of(key), accounts.digest_of(body.key)):
        raise ForbiddenError(tr("This link has been used, or is from an earlier start of the server."))
    user = accounts.add(store, body.name, "administrator", body.password, first=True)
    request.app.state.setup_key = None
    _sign_in(request, response, store, user)


@router.put("/me/password", status_code=204)
def change_password(
    body: NewPassword, visitor: TheVisitor, store: TheStore, request: Request, response: Response
) -> None:
    """It ends your other sign-ins, and revokes your tokens."""
    if _verified(request, store, _user(visitor).name, body.current) is None:
        raise InputError("current", tr("the present password is wrong"))
    _sign_in(request, response, store, accounts.change(store, _user(visitor).id, password=body.password))


@router.get("/me/tokens")
def list_tokens(visitor: TheVisitor, store: TheStore) -> list[TokenInfo]:
    rows = accounts.tokens(store, _user(visitor).id)
    return [TokenInfo(id=row.id, name=row.name or "", created_at=row.created_at.replace(tzinfo=UTC)) for row in rows]


@router.post("/me/tokens", status_code=201)
def make_token(body: NewToken, visitor: TheVisitor, store: TheStore) -> Secret:
    """A script that holds it acts as you."""
    visitor.details.append(body.name)
    return Secret(token=accounts.issue(store, _user(visitor).id, body.name))


@router.delete("/me/tokens/{id}", status_code=204)
def revoke_token(id: int, visitor: TheVisitor, store: TheStore) -> None:
    accounts.revoke(store, _user(visitor).id, id)
