"""The fit job: a batch for each model, then one that saves a new version, and a batch for each diagnostic."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from hcrlab.building.fits import with_matching
from hcrlab.errors import InputError, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Fitted
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fitting import fit_model
from hcrlab.fitting.fit import nothing_to_fit
from hcrlab.fitting.likelihood import Likelihood
from hcrlab.fitting.production.density import ProductionPosterior
from hcrlab.fitting.profile import profile
from hcrlab.fitting.report import failure
from hcrlab.fitting.retrospective import retrospective
from hcrlab.jobs import repository
from hcrlab.jobs.kinds import Planned, Save, Task
from hcrlab.store import Store, library
from hcrlab.store.tables import Diagnosis, Job, JobFinding, OwnFishery

DIAGNOSTICS: dict[str, Callable[..., Any]] = {"profile": profile, "retrospective": retrospective}
DIAGNOSING = 3  # about the work of a diagnostic, in fits


def submit(store: Store, fishery: Fishery, oms: Sequence[str], diagnose: Sequence[str]) -> int:
    library.require_latest(fishery, None)
    for om in (*oms, *diagnose):
        if om not in fishery.models:
            raise unknown("oms", "operating model", om, fishery.models)
        if om not in fishery.fittable:
            raise nothing_to_fit("oms", om)
        plan = fishery.fittable[om].fit or FitPlan()
        lacking = [
            fishery.stated[om].indices[name].label for name in plan.indices if name not in fishery.history.indices
        ]
        lacking += [f"composition {name}" for name in plan.compositions if name not in fishery.compositions]
        if lacking:
            advice = "Bring them under Catches and indices, or keep the earlier estimates"
            named = "; ".join(lacking[:4]) + f"; and {len(lacking) - 4} more" * (len(lacking) > 4)
            raise InputError("", f"{om} is fitted to data that this fishery does not hold ({named}). {advice}")
        if not _follows_another(fishery, om):
            (ProductionPosterior if fishery.models[om].production else Likelihood)(
                fishery, om
            )  # which refuses what cannot be fitted
    if not oms and not diagnose:
        raise InputError("oms", "every model is fitted already")
    chosen = [om for om in fishery.models if om in oms or (om in diagnose and not _is_fitted(fishery, om))]
    spec = {"fishery": fishery.document, "oms": chosen, "diagnose": list(dict.fromkeys(diagnose))}
    outline = {"oms": chosen or spec["diagnose"], "fishery_version": fishery.version}
    name = f"{'Fit' if chosen else 'Diagnostics'} of version {fishery.version}"
    return repository.submit(store, "fit", name, fishery.name, spec, outline, 1)


def _is_fitted(fishery: Fishery, om: str) -> bool:
    return om in fishery.fits and not fishery.fits[om].kept


def _follows_another(fishery: Fishery, om: str) -> bool:
    fit = fishery.models[om].fit
    return fit is not None and any(pin.times_that_of and not pin.off for pin in fit.pins.values())


def plan(spec: Mapping[str, Any], batch_size: int) -> list[Planned]:
    """A model that is pinned to another is fitted in the batch that saves, once the others are there."""
    fishery = Fishery(**spec["fishery"])
    later = [om for om in spec["oms"] if _follows_another(fishery, om)]
    planned = [Planned({"fit": om}, 1) for om in spec["oms"] if om not in later]
    after: list[tuple[Task, float]] = [({"save": later}, 0.1 + len(later))] * bool(spec["oms"])
    after += [({"diagnose": om, "kind": kind}, DIAGNOSING) for om in spec["diagnose"] for kind in DIAGNOSTICS]
    return planned + [Planned(task, work, blocked=bool(planned)) for task, work in after]


def execute(store: Store, job: int, task: Task, check: Callable[[], None]) -> Save:
    with store.reading() as session:
        fishery = Fishery(**repository.job_row(session, job).spec["fishery"])
        stored_fits = dict(session.execute(select(JobFinding.first, JobFinding.content).filter_by(job_id=job)).all())
    oms = list(fishery.models)
    if "fit" in task:
        content = fit_model(fishery, task["fit"], check).model_dump()
        return lambda session, _: session.add(JobFinding(job_id=job, first=oms.index(task["fit"]), content=content))
    fitted = [oms[number] for number in sorted(stored_fits)]
    fishery = fishery.with_fits({oms[number]: Fitted.model_validate(fit) for number, fit in stored_fits.items()})
    if "save" in task:
        for om in task["save"]:
            fishery = fishery.with_fits({om: fit_model(fishery, om, check)})
        return _save_version({om: fishery.fits[om] for om in (*fitted, *task["save"])})
    om, kind = task["diagnose"], task["kind"]
    if not _is_fitted(fishery, om):
        fishery = fishery.with_fits({om: fit_model(fishery, om, check)})
    try:
        content = DIAGNOSTICS[kind](fishery, om, check).model_dump(mode="json")
    except InputError as error:
        return _warn([f"There is no {kind} of {om}: {error.problem}."])

    def save(session: Session, job: Job) -> None:
        _lock(session, job)
        session.merge(Diagnosis(stamp=fishery.stamp(om), kind=kind, content=content))

    return save


def _lock(session: Session, job: Job) -> None:
    session.get(OwnFishery, job.fishery, with_for_update=True)


def _save_version(fits: Mapping[str, Fitted]) -> Save:
    """Onto the latest version, so that an edit made during the fit is not undone."""

    def save(session: Session, job: Job) -> None:
        _lock(session, job)
        latest = library.load_in(session, job.fishery)
        merged = with_matching(latest, fits.values())
        stamps = {latest.stamp(om) for om in latest.models}
        warnings = [f"The fit of {om} failed: {failure(f)}" for om, f in fits.items() if not f.converged]
        warnings += [
            f"{om} was changed during its fit. Fit it again." for om, f in fits.items() if f.digest not in stamps
        ]
        if merged.fits != latest.fits:
            library.add_version(session, merged, f"Fitted, by job {job.id}", latest.version or 0)
        _warn(warnings)(session, job)

    return save


def _warn(warnings: list[str]) -> Save:
    def save(session: Session, job: Job) -> None:
        repository.take_turn(session, job)
        job.warnings = [*job.warnings, *warnings]

    return save


def split(task: Task) -> list[Task]:
    return [task]


def give_up(task: Task, reason: str) -> Save:
    return repository.lost(f"Part of the fit was lost, since {reason}.")
