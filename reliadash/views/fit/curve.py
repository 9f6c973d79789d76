"""Curves through a table of times and reliabilities."""

from dataclasses import dataclass

import pandas as pd

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.formatting import counted, number
from reliadash.life.estimators.curve import CurveFit, fit_curves
from reliadash.reading.lives.reliability_table import ReliabilityTable
from reliadash.reading.source import Source, reliability_table
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Headline, Table
from reliadash.views.fit.words import parameters_in_words, with_unit

COMPARED = ("extended_lomax", "kies_lomax", "lomax")
_RMSE_HELP = "The typical gap between the curve and the table, in reliability (the root mean square error)."


@dataclass(frozen=True, eq=False)
class Curves:
    source: Source
    table: ReliabilityTable
    fits: list[CurveFit]


@remembered
def curves_of(source: Source, families: tuple[str, ...]) -> Curves | None:
    """None unless the file is a reliability table."""
    table = reliability_table(source)
    if table is None:
        return None
    return Curves(source, table, fit_curves(table.times, table.reliability, dict.fromkeys(families)))


def curve_answer(curves: Curves) -> Answer:
    best, table = curves.fits[0], curves.table
    if best.fit.distribution is None:
        raise InputError(f"{best.fit.message} Add rows, or add the exponential to the families.")
    life, last = best.fit.life, float(table.times.max())
    cautions = [
        best.fit.message,
        "The table does not say how many units it rests on, so there are no bounds.",
    ]
    if life.ppf(0.5) > last:
        cautions.append(f"The median lies beyond the table, which ends at {with_unit(last, table.unit)}.")
    headlines = (
        Headline("RMSE", number(best.rmse), help=_RMSE_HELP),
        Headline("B10 life", with_unit(life.ppf(0.1), table.unit), help="The age at which reliability falls to 90 %."),
        Headline("Median life", with_unit(life.ppf(0.5), table.unit), help="The age at which it falls to 50 %."),
    )
    return Answer(
        f"Of these {len(curves.fits)} families, the {best.fit.label} follows the table most closely.",
        headlines,
        tuple(filter(None, cautions)),
        f"{file_label(curves.source)}. {counted(table.times.size, 'row')} of reliabilities, fitted by least squares.",
    )


def curve_table(curves: Curves) -> Table:
    rows = [
        (
            each.fit.label,
            each.fit.distribution and parameters_in_words(each.fit),
            each.rmse,
            each.fit.message or "ok",
        )
        for each in curves.fits
    ]
    frame = pd.DataFrame(rows, columns=["Family", "Parameters", "RMSE", "Status"]).astype({"RMSE": float})
    return Table("Curve fits", frame, help={"RMSE": _RMSE_HELP})
