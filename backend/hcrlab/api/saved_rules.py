"""Saving, listing and deleting rules."""

from fastapi import APIRouter, Response

from hcrlab.api.common import FisheryInPath, RuleChoice, TheStore, as_download
from hcrlab.api.fisheries import RuleInfo
from hcrlab.rules.files import RuleFile
from hcrlab.store import saved_rules

router = APIRouter(prefix="/fisheries/{name}/rules", tags=["saved rules"])


class SaveRequest(RuleChoice):
    name: str


@router.get("")
def list_rules(fishery: FisheryInPath, store: TheStore) -> list[RuleInfo]:
    return [RuleInfo.of(found, fishery) for found in saved_rules.listed(store, fishery)]


@router.post("", status_code=201)
def save_rule(body: SaveRequest, fishery: FisheryInPath, store: TheStore) -> RuleInfo:
    """Every parameter is stored, so a later change to a preset leaves the saved rule as it was."""
    return RuleInfo.of(saved_rules.save(store, fishery, body.name, body.candidate(store, fishery).rule), fishery)


@router.get("/{number}", response_model=RuleFile)
def rule_file(number: int, fishery: FisheryInPath, store: TheStore) -> Response:
    """The rule as a file for `hcrlab run --rule`."""
    found = saved_rules.find(store, fishery, number)
    content = RuleFile.of(found.rule, found.label).model_dump_json(indent=2).encode()
    return as_download(content, "application/json", found.label, "json")


@router.delete("/{number}", status_code=204)
def delete_rule(number: int, fishery: FisheryInPath, store: TheStore) -> None:
    saved_rules.delete(store, fishery, number)
