"""Every request passes here before its body is read: where it comes from, who sent it, and whether they may."""

import asyncio
import logging
from dataclasses import replace
from functools import partial

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hcrlab.access.concurrency import ClientLimiter
from hcrlab.access.headers import HEADERS, language_of
from hcrlab.access.origins import require_own_page, require_this_computer
from hcrlab.access.permissions import Permit, permit_for
from hcrlab.access.visitors import DEVICE_COOKIE, SESSION_COOKIE, AccessLevel, Visitor, alone, identify
from hcrlab.api.common import read
from hcrlab.api.problems import answer_for
from hcrlab.errors import ForbiddenError, HcrlabError, NotFoundError, UnknownVisitorError
from hcrlab.language import tr, tr_noop
from hcrlab.language_choice import in_language
from hcrlab.store import Store, accounts
from hcrlab.store.database import StoreError

MAX_VALUES = 1_000_000
AT_ONCE = 6  # as many as a browser sends
ROLES = {
    AccessLevel.STAKEHOLDER: tr_noop("stakeholder"),
    AccessLevel.MANAGER: tr_noop("manager"),
    AccessLevel.SCIENTIST: tr_noop("scientist"),
    AccessLevel.ADMINISTRATOR: tr_noop("administrator"),
}

log = logging.getLogger(__name__)


class AuthMiddleware:
    def __init__(self, app: ASGIApp, store: Store, with_accounts: bool) -> None:
        self.app, self.store, self.with_accounts, self.limiter = app, store, with_accounts, ClientLimiter(AT_ONCE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        if scope["type"] != "http":
            return await send({"type": "websocket.close"})
        request, is_api = HTTPConnection(scope), scope["path"].startswith("/api/")
        permit = permit_for(scope["method"], scope["path"])

        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(HEADERS | ({"Cache-Control": "no-store"} if is_api else {}))
                if permit and permit.logged and message["status"] < 300 and request.state.visitor.action:
                    await run_in_threadpool(self._record, request.state.visitor)
            await send(message)

        try:
            if not self.with_accounts:
                require_this_computer(request)
            if permit is None:
                raise NotFoundError("", "There is no such address, or it does not take this method.")
            if not is_api or scope["path"] == "/api/v1/health":
                return await self.app(scope, receive, sending)
            require_own_page(request, self.with_accounts)
            with in_language(language_of(request)):
                await self._admit(request, permit, _counting(receive), sending)
        except asyncio.CancelledError:  # only ever as the server stops, and no cause for a traceback
            await answer_for(StoreError("The server is stopping."))(scope, receive, sending)
        except HcrlabError as error:
            await answer_for(error)(scope, receive, sending)

    async def _admit(self, request: HTTPConnection, permit: Permit, receive: Receive, send: Send) -> None:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        secret = token.strip() if scheme.lower() == "bearer" else request.cookies.get(SESSION_COOKIE)
        device = request.cookies.get(DEVICE_COOKIE)
        async with self.limiter.of(secret or device or request.client):
            visitor = await self._identify(secret, device)
            _require(visitor, permit)
            visitor = replace(visitor, action=permit.logged and permit.logged.format(**permit.parameters), details=[])
            # One person is one client, however many tokens or connections they hold.
            request.state.visitor, request.state.client = visitor, visitor.owner or request.client
            await self.app(request.scope, receive, send)

    async def _identify(self, secret: str | None, device: str | None) -> Visitor:
        """A guest's is kept and shared, so copy it before changing it. A sign-in is not, since it ends with time."""
        look_up = partial(identify, self.store, secret, device, self.with_accounts)
        if secret and self.with_accounts:
            return await run_in_threadpool(look_up)
        if device:
            return await read(self.store, (self, accounts.digest_of(device)), look_up)
        return Visitor() if self.with_accounts else alone()

    def _record(self, visitor: Visitor) -> None:
        try:
            accounts.record(self.store, visitor.name, visitor.log_line)
        except StoreError as error:
            log.warning("This is missing from the log, since %s. %s: %r", error, visitor.name, visitor.log_line)


def _counting(receive: Receive) -> Receive:
    """A body may be large for the sake of its files. As millions of small values, it would take 25 times its size."""
    values = 0

    async def counted() -> Message:
        nonlocal values
        message = await receive()
        values += sum(map(message.get("body", b"").count, b",[{"))
        if values > MAX_VALUES:
            raise HTTPException(413, f"The request holds more than the limit of {MAX_VALUES:,} values.")
        return message

    return counted


def _require(visitor: Visitor, permit: Permit) -> None:
    if visitor.level == AccessLevel.ANYONE and permit.level > AccessLevel.ANYONE:
        raise UnknownVisitorError(tr("The meeting has ended.") if visitor.seats else tr("Sign in, or join a meeting."))
    if visitor.level < permit.level:
        role = tr(ROLES[permit.level])
        raise ForbiddenError(tr("This needs an account with the role of {role}, or a higher one.", role=role))
    if "name" in permit.parameters:
        visitor.require_fishery(permit.parameters["name"])
