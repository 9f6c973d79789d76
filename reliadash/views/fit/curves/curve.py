"""Curves through a table of times and reliabilities."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from reliadash.cache import remembered
from reliadash.errors import InputError
from reliadash.formatting import counted, number
from reliadash.life.estimators.curve import CurveFit, fit_curves
from reliadash.progress import Progress
from reliadash.reading.apply.lives.reliability_table import ReliabilityTable
from reliadash.reading.source import Source, reliability_table
from reliadash.study.document import Study
from reliadash.views.basis import file_label
from reliadash.views.blocks import Answer, Block, Caution, Chart, Headline, Note, Row, Table
from reliadash.views.fit.curves import curve_charts
from reliadash.views.fit.words import parameters_in_words, with_unit
from reliadash.views.glossary import GLOSSARY

COMPARED = ("extended_lomax", "kies_lomax", "lomax")
_METHOD = (
    "Each curve is the least-squares fit to the table’s reliabilities. The observed density and hazard come from the "
    "fall in reliability between neighbouring rows."
)


@dataclass(frozen=True, eq=False)
class Curves:
    source: Source
    table: ReliabilityTable
    fits: list[CurveFit]  # the closest first


@remembered
def curves_of(source: Source, families: tuple[str, ...]) -> Curves | None:
    """None unless the file is a reliability table."""
    table = reliability_table(source)
    if table is None:
        return None
    return Curves(source, table, fit_curves(table.times, table.reliability, dict.fromkeys(families)))


def curves_in(study: Study) -> tuple[Curves, list[CurveFit]]:
    """The study's curve fits, and those that can be drawn: first the picked family, or else the closest."""
    picked = study.fit.model.family
    curves = curves_of(study.source, (*COMPARED, *study.fit.overlays, *filter(None, [picked])))
    assert curves is not None
    ordered = sorted(curves.fits, key=lambda each: each.fit.family != picked)
    if ordered[0].fit.distribution is None:
        raise InputError(f"{ordered[0].fit.message} Add rows, or choose the exponential.")
    return curves, [each for each in ordered if each.fit.distribution]


def curve_functions(study: Study, _: Progress | None) -> Iterator[Block]:
    curves, drawn = curves_in(study)
    yield curve_answer(curves, drawn[0])
    yield Row(curve_charts.functions(curves.table, drawn))
    yield from (curve_table(curves), Note(_METHOD, "method"))


def curve_probability(study: Study, _: Progress | None) -> Iterator[Block]:
    curves, drawn = curves_in(study)
    yield curve_answer(curves, drawn[0])
    yield Chart("Probability plot", curve_charts.probability(curves.table, drawn))
    yield from (curve_table(curves), Note(_METHOD, "method"))


def curve_answer(curves: Curves, shown: CurveFit) -> Answer:
    best, table, fit = curves.fits[0], curves.table, shown.fit
    life, last = fit.life, float(table.times.max())
    cautions = [Caution(fit.message)] if fit.message else []
    cautions.append(Caution("There are no bounds, because the table does not give its number of units."))
    if life.ppf(0.5) > last:
        cautions.append(Caution(f"The median is beyond the table, which ends at {with_unit(last, table.unit)}."))
    headlines = (
        Headline("RMSE", number(shown.rmse), fit.label, GLOSSARY["RMSE"]),
        Headline("B10 life", with_unit(life.ppf(0.1), table.unit), fit.label, GLOSSARY["B-life"]),
        Headline("Median life", with_unit(life.ppf(0.5), table.unit), fit.label, GLOSSARY["Median life"]),
    )
    sentence = f"Of these {len(curves.fits)} families, the {best.fit.label} follows the table most closely."
    if shown is not best:
        sentence = f"These figures are for the {fit.label}. The {best.fit.label} follows the table more closely."
    basis = f"{file_label(curves.source)}. {counted(table.times.size, 'row')}, fitted by least squares."
    return Answer(sentence, headlines, tuple(cautions), basis)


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
    return Table("Curve fits", frame, help={"RMSE": GLOSSARY["RMSE"]})
