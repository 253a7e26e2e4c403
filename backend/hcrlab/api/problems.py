"""One shape for every error."""

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from hcrlab.errors import (
    ConflictError,
    ForbiddenError,
    HcrlabError,
    InputError,
    NotFoundError,
    TooManyError,
    UnknownVisitorError,
    every_problem,
    from_validation,
    of_the_disk,
)
from hcrlab.store.database import StoreError

MAX_PROBLEMS = 100
STATUSES: dict[type[Exception], int] = {
    UnknownVisitorError: 401,
    ForbiddenError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    TooManyError: 429,
    StoreError: 503,
}


class Problem(BaseModel):
    detail: str = Field(description="What is wrong, and how to mend it")
    field: str | None = Field(description="The input at fault, if there is one")
    problem: str | None = Field(None, description="`detail` without the field, and without any list of keys")
    problems: list[str] = Field([], description="Every problem, when several were found at once")


def install_handlers(app: FastAPI) -> None:
    @app.exception_handler(HcrlabError)
    def ours(_: Request, error: HcrlabError) -> JSONResponse:
        return answer_for(error)

    @app.exception_handler(OSError)
    def of_the_system(_: Request, error: OSError) -> JSONResponse:
        if said := of_the_disk(error):
            return answer_for(StoreError(f"on the server, {said}"))
        raise error

    @app.exception_handler(RequestValidationError)
    def malformed(_: Request, error: RequestValidationError) -> JSONResponse:
        first = error.errors()[0]
        if first["type"] == "json_invalid" or (first["loc"] == ("body",) and first["type"] != "value_error"):
            return answer_for(InputError("body", "must be a JSON object, sent as application/json"))
        return answer_for(from_validation([fault | {"loc": fault["loc"][1:]} for fault in error.errors()]))

    @app.exception_handler(HTTPException)
    def plain(_: Request, error: HTTPException) -> JSONResponse:
        problem = Problem(detail=error.detail, field=None)
        return JSONResponse(problem.model_dump(exclude_unset=True), error.status_code, error.headers)


def answer_for(error: HcrlabError) -> JSONResponse:
    status = next((STATUSES[kind] for kind in STATUSES if isinstance(error, kind)), 422)
    field = error.field if isinstance(error, InputError) else None
    every = every_problem(error) if isinstance(error, InputError) else []
    several = {"problems": list(map(str, every[:MAX_PROBLEMS]))} if len(every) > 1 else {}
    brief = {"problem": error.brief} if isinstance(error, InputError) else {}
    return JSONResponse(
        {"detail": str(error), "field": field} | brief | several,
        status,
        {"WWW-Authenticate": "Bearer"} if status == 401 else None,
    )
