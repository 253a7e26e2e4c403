"""Saving, listing and deleting rules."""

from fastapi import APIRouter, Response

from hcrlab.access.visitors import AccessLevel
from hcrlab.advice.adoption import exceptions_for
from hcrlab.api.common import FisheryInPath, RuleChoice, TheStore, TheVisitor, as_download
from hcrlab.api.fisheries import RuleInfo
from hcrlab.errors import ForbiddenError
from hcrlab.language import tr
from hcrlab.rules.files import SharedRuleFile
from hcrlab.store import advice, saved_rules

router = APIRouter(prefix="/fisheries/{name}/rules", tags=["saved rules"])


class SaveRequest(RuleChoice):
    name: str


@router.get("")
def list_rules(fishery: FisheryInPath, store: TheStore, visitor: TheVisitor) -> list[RuleInfo]:
    owned, rules = saved_rules.owned(store, fishery, visitor.owner), saved_rules.listed(store, fishery, visitor.owner)
    return [
        RuleInfo.of(saved, fishery, visitor.level >= AccessLevel.MANAGER or saved.number in owned) for saved in rules
    ]


@router.post("", status_code=201)
def save_rule(body: SaveRequest, fishery: FisheryInPath, store: TheStore, visitor: TheVisitor) -> RuleInfo:
    """Every parameter is stored, so a later change to a preset leaves the saved rule as it was."""
    rule = body.candidate(store, fishery, visitor.owner).rule
    saved = saved_rules.save(store, fishery, body.name, rule, visitor.owner)
    visitor.details.append(saved.label)
    return RuleInfo.of(saved, fishery, yours=True)


@router.get("/{number}", response_model=SharedRuleFile)
def rule_file(number: int, fishery: FisheryInPath, store: TheStore, visitor: TheVisitor) -> Response:
    """The rule as a file for `hcrlab run --rule`."""
    saved = saved_rules.find(store, fishery, number, visitor.owner)
    document = SharedRuleFile.of(saved.rule, saved.label)
    document.adopted_despite = exceptions_for(saved.rule, advice.adoptions(store, fishery.name), fishery)
    content = document.model_dump_json(indent=2, exclude=None if document.adopted_despite else {"adopted_despite"})
    return as_download(content.encode(), "application/json", saved.label, "json")


@router.delete("/{number}", status_code=204)
def delete_rule(number: int, fishery: FisheryInPath, store: TheStore, visitor: TheVisitor) -> None:
    if visitor.level < AccessLevel.MANAGER and number not in saved_rules.owned(store, fishery, visitor.owner):
        raise ForbiddenError(tr("Only a manager can delete someone else's rule."))
    visitor.details.append(saved_rules.delete(store, fishery, number, visitor.owner))
