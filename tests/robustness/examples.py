"""For each route, a request that succeeds on the release's database."""

from hcrlab.bundled.example import example_files
from scripts.release_fixtures import PASSWORD
from tests.databases import RELEASES
from tests.science.made_up_report import report
from tests.uploads import upload

PATH = {"name": "example", "om": "base", "ending": "csv", "id": 2, "meeting": 2, "participant": 2}
PATH |= {"number": 1, "proposal": 5}
OTHER_PATHS = {
    "POST /jobs/{id}/cancel": {"id": 4},
    "GET /searches/{id}": {"id": 3},
    "GET /fisheries/{name}/reference-points/{id}": {"id": 5, "name": "imported"},
    "GET /meetings/{meeting}/table.{ending}": {"meeting": 1},
    "GET /fisheries/{name}/advice/{id}/paper.{ending}": {"id": 1, "ending": "docx"},
}
SIMULATION = {"limit": 500, "trigger": 700, "recent_years": 3, "oms": ["base"], "replicates": 10, "years": 100}
QUERIES = {"GET /meetings/{meeting}/doors": {"origin": "http://127.0.0.1:8000"}}
# Real names, which a route looks into further than it does a random text.
NAMES = (
    *("trl", "scrl", "nightingale", "example@1", "example@2", "base", "hyperstable", "worst", "saved:1", "saved:2"),
    *("constant", "hockey-stick", "aav", "catch_mean", "ssb_final_over_k", "xlsx", "docx", "json", "slick", "flr.csv"),
    *("cpue", "survey", "catch", "tac", "worms", "kobe", "Trawl", "max_increase"),
)


def bodies(code):
    """`code` is that of the open meeting."""
    futures = {"fishery": "example", "oms": ["base"], "replicates": 3, "years": 6, "seed": 1}
    futures["assumptions"] = {"survey_error": 1.5, "missed_survey_year": 2027, "index_error.cpue": 2}
    rule = {"rule": "index-level", "set": {"tac_at_average": 880, "index_from": 2019, "max_increase": 0.1}}
    table = "year,catch,cpue,survey\n" + "".join(f"{y},{y % 7 + 500},{(2060 - y) / 40},50\n" for y in range(2015, 2026))

    def files(**roles):
        use = {"shape": "by_year", "columns": [{"key": key, "role": role} for key, role in roles.items()]}
        return {"files": [upload("t.csv", table) | {"tables": {"": use}}]}

    form = {"title": "New", "last_age": 8, "natural_mortality": 0.3, "asymptotic_length": 60, "growth_rate": 0.3}
    form |= {"mass_coefficient": 0.01, "maturity_50": 3, "maturity_95": 5, "selectivity_50": 2, "selectivity_95": 4}
    data = {"year": list(range(2019, 2025)), "cpue": [1.1] * 6, "survey": [50] * 6, "catch_trawl": [700] * 6}
    advice = {"data": data, "last_tac": 800, "year": 2026}
    job = futures | {"name": "A job", "rules": [rule | {"grid": {"max_decrease": [0.1, 0.2]}}]}
    objective = {"label": "Safe", "statistic": "aav", "at_most": 0.2, "probability": 0.5, "period": [2026, 2029]}
    model = {"name": "base", "based_on": "base", "label": "B", "weight": 1, "set": "reference"}
    vary = [{"key": "tac_at_average", "low": 500, "high": 900}]
    changes = (
        {"kind": "data", "next_tac": 700} | files(catch="catch_trawl", cpue="cpue"),
        {"kind": "models", "models": [model | {"values": {"steepness": 0.7, "mortality": 0.3}}]},
        {"kind": "uncertainties", "levels": {"steepness": [0.6, 0.8]}},
        {"kind": "text", "text": example_files(fitted=False)["fishery.toml"].decode()},
        {"kind": "restore", "number": 1},
    )
    imported = {"sources": [{"name": "run", "files": [upload("Report.sso", report())]}], "choices": {"limit": 200}}
    return {
        "POST /imports": [imported],
        "POST /imports/preview": [imported],
        "POST /fisheries": [files(catch="catch", cpue="cpue") | {"form": form}],
        "POST /evaluate": [futures | rule | {"period": [2026, 2029], "pinned": {"rule": "saved:1"}, "draw": 1}],
        "POST /cloud": [futures | {"family": "constant"}],
        "POST /replay": [futures | rule | {"future": 1}],
        "POST /fisheries/{name}/rules": [rule | {"name": "New"}],
        "POST /table.{ending}": [futures | {"rules": [rule], "period": [2026, 2029]}, futures | {"meeting": 2}],
        "POST /jobs/size": [job],
        "POST /jobs": [job],
        "POST /compare": [
            futures | {"figures": ["worms"], "chosen": [0], "pair": [0, 1], "om": "base"},
            {"fishery": "example", "job": 2},
            {"fishery": "example", "job": 2, "against": rule},
            {"fishery": "example", "meeting": 2},
        ],
        "POST /compare/robustness": [futures | {"rules": [0]}, {"fishery": "example", "job": 2}],
        "POST /compare/same-risk": [futures | {"rules": [0], "risk": 0.1}],
        "PUT /fisheries/{name}/objectives": [{"revision": 1, "objectives": [objective]}],
        "POST /searches": [
            futures | rule | {"search": {"goal": "best", "vary": vary, "candidates": 4}},
            futures | {"search": {"goal": "target", "vary": vary, "statistic": "aav", "value": 0.1}},
        ],
        "POST /tables": [files(catch="catch")],
        "POST /fishery-files": [upload("f.zip", (RELEASES[-1] / "fishery.zip").read_bytes())],
        "POST /fisheries/{name}/copies": [{"title": "A copy"}],
        "POST /fisheries/{name}/versions": [{"version": 3, "change": own, "note": "Why"} for own in changes],
        "PUT /fisheries/{name}/listing": [{"hidden": True}],
        "POST /fisheries/{name}/fits": [{"oms": ["base"], "diagnose": ["base"]}],
        "POST /fisheries/{name}/reference-points": [SIMULATION],
        "POST /session": [{"name": "manager", "password": PASSWORD}],
        "POST /setup": [{"name": "first", "password": PASSWORD, "key": "key"}],
        "PUT /me/password": [{"current": PASSWORD, "password": PASSWORD * 2}],
        "POST /me/tokens": [{"name": "Another"}],
        "POST /users": [{"name": "new", "role": "manager", "password": PASSWORD}],
        "PUT /users/{id}": [{"revision": 0, "role": "scientist", "password": PASSWORD * 2}],
        "POST /invitation": [{"code": code}],
        "POST /seat": [{"code": code, "name": "New", "sector": "Trawl"}],
        "POST /meetings": [futures | {"title": "New", "shortlist": [rule], "sectors": ["A"]}],
        "POST /meetings/{meeting}/proposals": [rule | {"name": "New"}],
        "PUT /meetings/{meeting}/approvals/{proposal}": [{"approved": True}],
        "PUT /meetings/{meeting}/votes/{proposal}": [{"vote": "reject"}],
        "PUT /meetings/{meeting}/agenda": [{"step": "vote", "question": "Which?", "fleets": {"Science": "trawl"}}],
        "PUT /meetings/{meeting}/priorities": [{"weights": {"aav": 40}}],
        "PUT /meetings/{meeting}/screen": [{"query": {"screen": "compare"}}],
        "PUT /meetings/{meeting}/open": [{"open": False}],
        "PUT /meetings/{meeting}/proposals/{proposal}": [{"hidden": True}],
        "PUT /meetings/{meeting}/participants/{participant}": [{"action": "move", "sector": "Science"}],
        "POST /meetings/{meeting}/decisions": [{"proposal": 5, "reasons": "Why"}],
        "POST /fisheries/{name}/advice": [
            advice
            | {"rule": "constant", "set": {"tac": 800}, "tac": 800}
            | {"override": {"action": "cut", "share": 0.2, "reason": "Why"}}
        ],
        "POST /fisheries/{name}/advice/draft": [advice | rule, {"example": True}],
        "POST /fisheries/{name}/advice/needs": [rule],
        "POST /fisheries/{name}/advice/table": [files(cpue="cpue")],
        "POST /fisheries/{name}/advice/working": [advice | rule | {"what_if": {"index": "cpue", "value": 1.2}}],
    }
