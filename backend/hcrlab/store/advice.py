"""The advice that has been recorded. It is read in the present language."""

from sqlalchemy import func, select

from hcrlab.advice.record import Record
from hcrlab.errors import ConflictError, NotFoundError
from hcrlab.language import tr
from hcrlab.rules.files import Adoption
from hcrlab.store.database import Store
from hcrlab.store.tables import AdviceRow, Meeting


def listed(store: Store, fishery: str) -> dict[int, Record]:
    """By id: the latest year first, and of one year the one that stands."""
    query = select(AdviceRow).filter_by(fishery=fishery).order_by(AdviceRow.year.desc(), AdviceRow.id.desc())
    with store.reading() as session:
        return {row.id: Record.model_validate(row.record).translated() for row in session.scalars(query)}


def find(store: Store, fishery: str, number: int) -> Record:
    with store.reading() as session:
        row = session.get(AdviceRow, number) if 0 < number < 2**31 else None
        if row is None or row.fishery != fishery:
            raise NotFoundError("id", tr("this fishery has no advice {number}", number=number))
        return Record.model_validate(row.record).translated()


def adoptions(store: Store, fishery: str) -> list[Adoption]:
    """Every decision of its meetings, the latest first. They outlast the saved rules that they made."""
    with store.reading() as session:
        held = session.execute(select(Meeting.id, Meeting.title, Meeting.decisions).filter_by(fishery=fishery)).all()
    adopted = [
        Adoption.model_validate(decision | decision["rule"] | {"meeting": number, "title": title})
        for number, title, decisions in held
        for decision in decisions
    ]
    return sorted(adopted, key=lambda adoption: adoption.at)[::-1]


def add(store: Store, fishery: str, record: Record, earlier: int) -> int:
    """`earlier` is how many the person knows of for that year."""
    year = record.advised.year
    with store.writing(alone=True) as session:
        if session.scalar(select(func.count(AdviceRow.id)).filter_by(fishery=fishery, year=year)) != earlier:
            raise ConflictError(
                "earlier", tr("Advice for {year} has been recorded meanwhile. Reload the page to see it.", year=year)
            )
        session.add(row := AdviceRow(fishery=fishery, year=year, record=record.model_dump(mode="json")))
        session.flush()
        return row.id
