"""hcrlab refpoints"""

import textwrap
from typing import Annotated

import typer

from hcrlab.cautions import cautions
from hcrlab.cli.options import FisheryName, Json, Oms
from hcrlab.cli.printing import print_rows
from hcrlab.cli.progress import progress_bar
from hcrlab.errors import InputError, plain_errors, printable
from hcrlab.loading import load
from hcrlab.refpoints import EqSim, EqSimSettings, simulated_points
from hcrlab.refpoints.adoption import by_hand

OPTIONS = {name: f"--{name.replace('_', '-')}" for name in EqSimSettings.model_fields} | {"oms": "--om"}
USUAL = EqSimSettings(limit=1)
SPAN = "FIRST LAST"


def refpoints(
    fishery: FisheryName,
    limit: Annotated[float, typer.Option(metavar="TONNES", help="Blim, the limit of the spawning stock.")],
    trigger: Annotated[
        float | None, typer.Option(metavar="TONNES", help="MSY Btrigger. Without it, Fp.05 is of a constant F.")
    ] = None,
    recent_years: Annotated[
        int | None, typer.Option(metavar="N", help="Resample their biology and selectivity. Default: the fishery's.")
    ] = None,
    biology_years: Annotated[tuple[int, int] | None, typer.Option(metavar=SPAN, help="Resample these instead.")] = None,
    selectivity_years: Annotated[tuple[int, int] | None, typer.Option(metavar=SPAN, help="Likewise.")] = None,
    recruitment: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CURVE",
            help="segmented, ricker or beverton-holt, once for each to be fitted; or own. Default: as it was imported.",
        ),
    ] = None,
    break_at: Annotated[float | None, typer.Option(metavar="TONNES", help="Hold the segmented curve's break.")] = None,
    spawning_years: Annotated[
        tuple[int, int] | None, typer.Option(metavar=SPAN, help="Fit only their spawners, and the recruits of those.")
    ] = None,
    autocorrelation: Annotated[bool, typer.Option(help="Of the recruits' deviations.")] = USUAL.autocorrelation,
    f_cv: Annotated[float, typer.Option(help="The advice error: the SD of its yearly innovation.")] = USUAL.f_cv,
    f_phi: Annotated[float, typer.Option(help="Its autocorrelation.")] = USUAL.f_phi,
    ssb_cv: Annotated[float, typer.Option(help="The error in the SSB that meets the trigger.")] = USUAL.ssb_cv,
    maximise: Annotated[str, typer.Option(help="landings, or catch with its dead discards.")] = USUAL.maximise,
    f_max: Annotated[float | None, typer.Option(help="Space F evenly up to this. Default: unevenly to 2.")] = None,
    f_count: Annotated[int, typer.Option(help="How many values of F.")] = USUAL.f_count,
    om: Oms = None,
    replicates: Annotated[int, typer.Option(help="Of all the operating models together.")] = USUAL.replicates,
    years: Annotated[int, typer.Option(help="The last 50 are kept.")] = USUAL.years,
    seed: int = USUAL.seed,
    json: Json = False,
) -> None:
    """Find Fmsy, Fp.05 and Flim by long-term simulation, as ICES's EqSim does."""
    given = {name: value for name, value in locals().items() if name in EqSimSettings.model_fields}
    loaded = load(fishery)
    try:
        with plain_errors():
            settings = EqSimSettings.model_validate(given | {"oms": om or None, "recruitment": recruitment or None})
        eqsim = EqSim(loaded, settings)
    except InputError as error:
        raise error.at(OPTIONS.get(error.field.partition(".")[0], error.field)) from None
    with progress_bar("Simulating", len(eqsim.scans)) as advance:
        points = simulated_points(eqsim, advance)
    points.warnings += cautions(loaded)
    if json:
        print(points.model_dump_json())
        return
    print_rows([printable(loaded.definition.title), "Value", "Meaning"], points.rows())
    for said in (*points.method(), *(f"Warning. {warning}" for warning in points.warnings)):
        print(textwrap.fill(printable(said), 110))
    if points.fmsy:
        print(f"\n{by_hand(loaded, points)}")
