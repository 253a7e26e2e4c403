"""People's accounts, their sign-ins and tokens, and the log of what they changed."""

import functools
import hashlib
import secrets
import threading
from collections.abc import Sequence
from datetime import timedelta
from typing import Literal

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import delete, func, insert, select
from sqlalchemy.orm import Session

from hcrlab.errors import ConflictError, InputError, NotFoundError, printable, quoted
from hcrlab.language import tr
from hcrlab.store.database import Store
from hcrlab.store.tables import Credential, LogEntry, User, checked_name, folded, now

Role = Literal["stakeholder", "manager", "scientist", "administrator"]
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 1000
SIGNED_IN = timedelta(days=30)
MAX_TOKENS = 50

_RECORD = insert(LogEntry)
_hasher = PasswordHasher()
_hashing = threading.Semaphore(2)  # each takes 64 MB


def digest_of(secret: str) -> str:
    """A random secret cannot be guessed, so it needs no slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise InputError(
            "password", tr("must have {least} to {most} characters", least=SHORTEST_PASSWORD, most=LONGEST_PASSWORD)
        )
    with _hashing:
        return _hasher.hash(password.encode(errors="replace"))


@functools.cache
def _nobodys() -> str:
    return _hashed(secrets.token_hex(16))


def named(store: Store, name: str) -> User | None:
    with store.reading() as session:
        return session.scalar(select(User).filter_by(folded=folded(name))) if printable(name) == name else None


def verified(store: Store, name: str, password: str) -> User | None:
    """It takes as long for a name that does not exist."""
    user = named(store, name)
    stored = user.password if user else _nobodys()
    try:
        with _hashing:
            _hasher.verify(stored, password.encode(errors="replace"))
    except VerificationError:
        return None
    return user if user and user.active else None


def everyone(store: Store) -> Sequence[User]:
    with store.reading() as session:
        return session.scalars(select(User).order_by(User.folded)).all()


def has_administrator(session: Session) -> bool:
    return bool(session.scalar(select(User.id).filter_by(role="administrator", active=True).limit(1)))


def add(store: Store, name: str, role: Role, password: str, first: bool = False) -> User:
    """With `first`, only while there is no administrator."""
    user = User(name=checked_name(name), folded=folded(name), role=role, password=_hashed(password))
    with store.writing(alone=True) as session:
        if first and has_administrator(session):
            raise ConflictError("", "there is an administrator already. Sign in")
        if session.scalar(select(User.id).filter_by(folded=user.folded)):
            raise ConflictError("name", f"there is already someone named {quoted(user.name)}")
        session.add(user)
    return user


def change(
    store: Store,
    number: int,
    revision: int | None = None,
    *,
    role: Role | None = None,
    active: bool | None = None,
    password: str | None = None,
) -> User:
    """A new password ends every sign-in and token of that person, and so does closing the account."""
    hashed = None if password is None else _hashed(password)
    with store.writing(alone=True) as session:
        user = session.get(User, number) if 0 < number < 2**31 else None
        if user is None:
            raise NotFoundError("id", f"there is no account {number}")
        if revision not in (None, user.revision):
            raise ConflictError("revision", "someone else has changed this account meanwhile. Reload the page")
        had_one = has_administrator(session)
        user.role, user.password, user.revision = role or user.role, hashed or user.password, user.revision + 1
        user.active = user.active if active is None else active
        if had_one and not has_administrator(session):
            raise ConflictError("role", "this is the only administrator. Make another first")
        if hashed or not user.active:
            session.execute(delete(Credential).filter_by(user_id=user.id))
    return user


def in_words(user: User, new_password: bool = False) -> str:
    return f"{user.name}, {user.role}" + ", closed" * (not user.active) + ", new password" * new_password


def issue(store: Store, user: int, name: str | None = None) -> str:
    """The secret of a new sign-in, or with a name of a new token. It cannot be had again."""
    secret = f"hcrlab_{secrets.token_urlsafe(32)}"
    with store.writing() as session:
        session.execute(delete(Credential).where(Credential.name.is_(None), Credential.created_at < now() - SIGNED_IN))
        if (
            name is not None
            and (session.scalar(select(func.count(Credential.name)).filter_by(user_id=user)) or 0) >= MAX_TOKENS
        ):
            raise InputError("name", f"you have {MAX_TOKENS} tokens already. Revoke one first")
        session.add(
            Credential(user_id=user, name=None if name is None else checked_name(name), digest=digest_of(secret))
        )
    return secret


def holder(store: Store, secret: str) -> tuple[User, int] | None:
    """Whose it is, with the credential's number."""
    current = Credential.name.is_not(None) | (Credential.created_at > now() - SIGNED_IN)
    query = (
        select(User, Credential.id).join(Credential).where(Credential.digest == digest_of(secret), current, User.active)
    )
    with store.reading() as session:
        row = session.execute(query).first()
    return (row[0], row[1]) if row else None


def tokens(store: Store, user: int) -> Sequence[Credential]:
    with store.reading() as session:
        return session.scalars(select(Credential).filter_by(user_id=user).where(Credential.name.is_not(None))).all()


def revoke(store: Store, user: int, credential: int) -> None:
    with store.writing() as session:
        row = session.get(Credential, credential) if 0 < credential < 2**31 else None
        if row is None or row.user_id != user:
            raise NotFoundError("id", f"you have no token {credential}")
        session.delete(row)


def record(store: Store, who: str, what: str) -> None:
    with store.writing() as session:
        record_in(session, who, what)


def record_in(session: Session, who: str, what: str) -> None:
    session.connection().execute(_RECORD, {"who": who, "what": printable(what)[:2000]})
