"""The fitted lives in the report."""

from contextlib import suppress

from reliadash.errors import InputError
from reliadash.export.section import Section
from reliadash.formatting import counted, number
from reliadash.life.analysis import Analysis, analyse, overlaid
from reliadash.life.methods import METHODS
from reliadash.reading.life_sets import lives_of
from reliadash.study.document import Study
from reliadash.views.fit import charts
from reliadash.views.fit import check_charts as fit_checks
from reliadash.views.fit.answer import fit_answer, parameters_in_words
from reliadash.views.fit.curve import COMPARED, curve_answer, curve_table, curves_of
from reliadash.views.fit.tables import (
    goodness_table,
    group_comparison,
    groups_sentence,
    groups_table,
    life_table,
    parameter_table,
    ranking_table,
)


def sections(study: Study) -> list[Section]:
    settings, source = study.fit, study.source
    if not source.content:
        return []
    if curves := curves_of(source, COMPARED + settings.overlays):
        chart = ("The fitted curves and the table", charts.curves_through_table(curves))
        method = "Each curve minimises the squared gaps to the table's reliabilities."
        return [
            Section(
                "Reliability curve",
                curve_answer(curves),
                (chart,),
                (curve_table(curves),),
                methods=(method,),
            )
        ]

    analysis = analyse(lives_of(source, settings.sample), settings.model)
    fit = analysis.fit
    others = {
        each.label: each.life for each in overlaid(analysis, settings.overlays, settings.model) if each.distribution
    }
    views = (fit_checks.VIEWS[key] for key in dict.fromkeys(("probability", "reliability", "hazard", settings.view)))
    figures = [(f"{label}: {analysis.lives.life_set.label}", draw(analysis, others)) for label, draw in views]
    tables = [parameter_table(analysis), life_table(analysis)]
    methods = [f"{METHODS[fit.method]} gives a {fit.label} with {parameters_in_words(fit)}."]
    if fit.method != "weibayes":
        tables.append(ranking_table(analysis.lives.ranking))
        methods.append(f"The families are ranked by AICc. {analysis.lives.recommendation.reason}")
    with suppress(InputError):  # the tests need exact times
        tables.append(goodness_table(analysis, settings.bootstrap_p_values))
    if settings.compared or settings.detail == "groups":
        with suppress(InputError):  # the screen has said why there is no comparison
            labels, comparison = group_comparison(source, analysis, settings.compared, settings.model.confidence)
            caption = groups_sentence(comparison, settings.model.confidence)
            figures.append((caption, fit_checks.contours(labels, comparison, analysis.lives.unit)))
            tables.append(groups_table(labels, comparison))
    return [
        Section(
            "Life distribution",
            fit_answer(source, analysis),
            tuple(figures),
            tuple(tables),
            _assumptions(study, analysis),
            methods=tuple(methods),
        )
    ]


def _assumptions(study: Study, analysis: Analysis) -> tuple[str, ...]:
    sample, model = study.fit.sample, study.fit.model
    found = ["The units are alike and independent, and a suspension says nothing about how near a unit was to failing."]
    if sample.units_on_test is not None:
        stop = "the last failure" if sample.stopped_at is None else number(sample.stopped_at, 6)
        found.append(f"{counted(sample.units_on_test, 'unit')} were on a test that stopped at {stop}.")
    if analysis.fit.method == "weibayes":
        found.append(f"The Weibull shape is {number(model.assumed_shape)}.")
    if analysis.fit.method == "bayes":
        found.append(
            f"The Weibull shape lies from {model.prior_shape_low:g} to {model.prior_shape_high:g} (99 % sure)."
        )
    return tuple(found)
