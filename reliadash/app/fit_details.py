"""What the fit screen shows below its chart."""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.life.analysis import Analysis
from reliadash.life.methods import METHODS
from reliadash.study.handover import subsystem_names, with_fitted
from reliadash.views.blocks import Answer
from reliadash.views.fit import check_charts as fit_checks
from reliadash.views.fit.answer import ageing_answer, fit_source, survival_answer, typical_time
from reliadash.views.fit.tables import (
    by_every_method,
    comparable_sets,
    goodness_table,
    group_comparison,
    groups_sentence,
    groups_table,
    life_table,
    methods_table,
    parameter_table,
    ranking_table,
)


def details(analysis: Analysis) -> None:
    panels = {
        "ranking": ("Ranking", _ranking),
        "parameters": ("Parameters and lives", _parameters),
        "predict": ("Ask a question", _questions),
        "goodness": ("Goodness of fit", _goodness),
        "methods": ("Compare methods", _methods),
        "groups": ("Compare groups", _groups),
        "plant": ("Send to the plant", _to_plant),
    }
    chosen = controls.view("fit.detail", {key: label for key, (label, _) in panels.items()}, "Detail")
    with show.problems():
        panels[chosen][1](analysis)


def _ranking(analysis: Analysis) -> None:
    lives = analysis.lives
    if analysis.fit.method == "weibayes" and lives.data.failures < 3:
        show.note("With so few failures the families cannot be told apart, so they are not ranked.")
        return
    show.note(f"{lives.recommendation.reason} The ranking is by maximum likelihood.")
    show.table(ranking_table(lives.ranking))


def _parameters(analysis: Analysis) -> None:
    st.latex(analysis.fit.life.formula)
    show.table(parameter_table(analysis))
    show.table(life_table(analysis))


def _questions(analysis: Analysis) -> None:
    settings, typical = state.current().fit, typical_time(analysis.lives)
    with controls.panel("questions"), st.container(horizontal=True):
        controls.number("How many survive to", "fit.at_time", placeholder=f"{typical:g}")
        controls.number("Out of", "fit.fleet")
        controls.number("It has lasted to", "fit.age", placeholder=f"{typical:g}", help="What now, for a used unit?")
    time, age = (typical if value is None else value for value in (settings.at_time, settings.age))
    show.answer(Answer(survival_answer(analysis, time, settings.fleet)))
    show.answer(Answer(ageing_answer(analysis, age, time)))


def _goodness(analysis: Analysis) -> None:
    words = "Draws new data from the model, censors them as yours were, and fits again, several hundred times."
    bootstrap = controls.switch("Bootstrap p-values", "fit.bootstrap_p_values", help=words)
    with show.progress("Repeating the fit on simulated data") as progress:
        table = goodness_table(analysis, bootstrap, progress=progress)
    show.table(table)


def _methods(analysis: Analysis) -> None:
    with show.progress("Fitting by each method") as progress:
        fits = by_every_method(analysis, state.current().fit.model, progress)
    show.table(methods_table(fits))
    others = [fit for fit in fits if fit.distribution and fit.method not in (analysis.fit.method, "weibayes")]
    if others:
        show.chart(fit_checks.probability(analysis, {METHODS[fit.method]: fit.life for fit in others}))


def _groups(analysis: Analysis) -> None:
    labels = {each.key: each.label for each in comparable_sets(fit_source(state.current().source), analysis.lives)}
    with controls.panel("groups"):
        keys = controls.choices("Groups", "fit.compared", labels, max_selections=6, placeholder="The first two")
    confidence = state.current().fit.model.confidence
    names, comparison = group_comparison(fit_source(state.current().source), analysis, keys, confidence)
    show.answer(Answer(groups_sentence(comparison, confidence)))
    show.note(
        "Each outline holds the parameters that are plausible for its group, at the confidence level that is set."
    )
    show.chart(fit_checks.contours(names, comparison, analysis.lives.unit))
    show.table(groups_table(names, comparison))


def _to_plant(analysis: Analysis) -> None:
    study, life_set = state.current(), analysis.lives.life_set
    names = [*subsystem_names(study), None]
    target = st.selectbox(
        "Subsystem",
        names,
        index=names.index(life_set.component if life_set.component in names else None),
        format_func=lambda name: "A new subsystem" if name is None else name,
    )
    if life_set.trend:
        show.caution(life_set.trend)
    what = "repair times" if life_set.kind == "repairs" else "lives"
    if st.button(f"Use this {analysis.fit.label} for its {what}", type="primary"):
        label = life_set.component or fit_source(study.source).name
        events = analysis.lives.data.failures
        state.replace(with_fitted(study, target, life_set.kind, analysis.fit, events, life_set.unit, label))
        shell.go_to("system")
