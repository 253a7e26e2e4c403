"""Who may use each route, and what the log calls it. A route that is not listed here is closed to everyone."""

from typing import NamedTuple

from starlette.routing import compile_path

from hcrlab.access.visitors import AccessLevel

PAGES = ("/", "/docs", "/openapi.json", "/plotly.min.js", "/assets/{file}", "/manual", "/manual/{name:path}")

# A guest is held to the meeting's fishery: by the middleware where it is {name}, and by the route if in the body.
ROUTES: dict[AccessLevel, dict[str, str | None]] = {
    AccessLevel.ANYONE: {
        "GET /health": None,
        "GET /me": None,
        "GET /messages": None,
        "POST /session": "Signed in",
        "DELETE /session": None,
        "POST /setup": "Became the first administrator",
        "POST /invitation": None,
        "POST /seat": "Joined a meeting",
    },
    AccessLevel.GUEST: {
        "GET /fisheries": None,
        "GET /fisheries/{name}": None,
        "GET /fisheries/{name}/models/{om}": None,
        "GET /fisheries/{name}/checks": None,
        "GET /fisheries/{name}/import-report": None,
        "GET /fisheries/{name}/objectives": None,
        "GET /fisheries/{name}/rules": None,
        "GET /fisheries/{name}/rules/{number}": None,
        "POST /fisheries/{name}/rules": "Saved a rule for {name}",
        "DELETE /fisheries/{name}/rules/{number}": "Deleted a rule of {name}",
        "POST /evaluate": None,
        "POST /replay": None,
        "POST /cloud": None,
        "POST /compare": None,
        "POST /compare/robustness": None,
        "POST /compare/same-risk": None,
        "GET /jobs": None,
        "GET /meetings/{meeting}": None,
        "POST /meetings/{meeting}/proposals": "Proposed a rule in meeting {meeting}",
        "PUT /meetings/{meeting}/approvals/{proposal}": "Changed an approval in meeting {meeting}",
        "PUT /meetings/{meeting}/votes/{proposal}": "Voted in meeting {meeting}",
        "PUT /meetings/{meeting}/priorities": "Set priorities in meeting {meeting}",
    },
    AccessLevel.STAKEHOLDER: {
        "GET /jobs/{id}": None,
        "GET /searches/{id}": None,
        "PUT /me/password": "Changed their password",
        "GET /me/tokens": None,
        "POST /me/tokens": "Made a token",
        "DELETE /me/tokens/{id}": "Revoked token {id}",
    },
    AccessLevel.MANAGER: {
        "PUT /fisheries/{name}/objectives": "Set the objectives of {name}",
        "POST /table.{ending}": None,
        "GET /jobs/{id}/results": None,
        "GET /jobs/{id}/table.{ending}": None,
        "POST /tables": None,
        "GET /fisheries/{name}/advice": None,
        "POST /fisheries/{name}/advice": "Recorded advice for {name}",
        "POST /fisheries/{name}/advice/draft": None,
        "POST /fisheries/{name}/advice/needs": None,
        "POST /fisheries/{name}/advice/table": None,
        "POST /fisheries/{name}/advice/working": None,
        "GET /fisheries/{name}/advice/{id}/paper.{ending}": None,
        "GET /meetings": None,
        "POST /meetings": "Started a meeting",
        "POST /meetings/{meeting}/compromise": "Looked for a compromise in meeting {meeting}",
        "GET /meetings/{meeting}/doors": None,
        "GET /meetings/{meeting}/table.{ending}": None,
        "PUT /meetings/{meeting}/screen": None,
        "PUT /meetings/{meeting}/agenda": "Set the agenda of meeting {meeting}",
        "PUT /meetings/{meeting}/open": "Opened or ended meeting {meeting}",
        "PUT /meetings/{meeting}/proposals/{proposal}": "Hid or showed a proposal in meeting {meeting}",
        "PUT /meetings/{meeting}/participants/{participant}": "Changed a seat in meeting {meeting}",
        "POST /meetings/{meeting}/decisions": "Recorded the decision of meeting {meeting}",
    },
    AccessLevel.SCIENTIST: {
        "POST /fisheries": "Made a fishery",
        "POST /imports": "Imported an assessment",
        "POST /imports/preview": None,
        "POST /fishery-files": "Uploaded a fishery",
        "POST /example-fishery": "Added the example fishery",
        "GET /example-fishery/history.csv": None,
        "GET /example-fishery/form": None,
        "GET /fishery.schema.json": None,
        "POST /fisheries/{name}/copies": "Copied {name}",
        "GET /fisheries/{name}/file": None,
        "GET /fisheries/{name}/workings": None,
        "GET /fisheries/{name}/diagnostics/{om}": None,
        "POST /fisheries/{name}/versions": "Changed {name}",
        "PUT /fisheries/{name}/listing": "Hid or listed {name}",
        "POST /fisheries/{name}/fits": "Started a fit of {name}",
        "POST /fisheries/{name}/reference-points": "Started a simulation of the reference points of {name}",
        "GET /fisheries/{name}/reference-points/{id}": None,
        "POST /jobs": "Submitted a job",
        "POST /jobs/size": None,
        "POST /jobs/{id}/cancel": "Cancelled job {id}",
        "POST /jobs/{id}/rerun": "Ran job {id} again",
        "DELETE /jobs/{id}": "Deleted job {id}",
        "POST /searches": "Started a search",
        "POST /searches/prepare": None,
    },
    AccessLevel.ADMINISTRATOR: {
        "GET /users": None,
        "POST /users": "Made an account",
        "PUT /users/{id}": "Changed an account",
        "GET /changes": None,
    },
}


class Permit(NamedTuple):
    level: AccessLevel
    logged: str | None
    parameters: dict[str, str]


_EVERY = [("GET", compile_path(page)[0], AccessLevel.ANYONE, None) for page in PAGES] + [
    (route.split()[0], compile_path(f"/api/v1{route.split()[1]}")[0], level, logged)
    for level, routes in ROUTES.items()
    for route, logged in routes.items()
]


def permit_for(method: str, path: str) -> Permit | None:
    for verb, pattern, level, logged in _EVERY:
        if verb == method.replace("HEAD", "GET") and (match := pattern.fullmatch(path)):
            return Permit(level, logged, match.groupdict())
    return None
