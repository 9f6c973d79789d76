"""The inputs of the Fit screen."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.distributions import FAMILIES
from reliadash.errors import InputError
from reliadash.life.analysis import LifeSet, Lives, covariates_of, method_for, regression_of
from reliadash.life.location_scale.standard import STANDARDS
from reliadash.life.methods import METHODS, WEIBULL_ONLY
from reliadash.life.regression.screening import usable_columns
from reliadash.life.regression.terms import Kind
from reliadash.life.settings import FitChoice, Model, Sample
from reliadash.life.uncertainty.bounds import FEW_FAILURES, KINDS
from reliadash.plant.design.build import used_rows
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source
from reliadash.study.edits.plant import with_fit
from reliadash.study.plant import design_of
from reliadash.views.fit.answer import typical_time
from reliadash.views.fit.lives import sample_of
from reliadash.views.fit.planning.demonstration import usual_claim
from reliadash.views.fit.planning.survivors import usual_horizon
from reliadash.views.fit.regression.covariates import KIND_LABELS
from reliadash.views.fit.screen import opened_in_distributions
from reliadash.views.fit.tables import comparable_sets
from reliadash.views.fit.words import AGES, vocabulary
from reliadash.views.glossary import GLOSSARY
from reliadash.views.wording import short, short_names

FAMILY_LABELS = {name: family.label for name, family in FAMILIES.items()}


def which_lives(source: Source) -> None:
    if len(sets := life_sets(source)) > 1:
        labels, chosen = _labels(sets), sample_of(state.current()).life_set
        controls.bound(
            st.selectbox,
            "Lives to fit",
            "fit.sample.life_set",
            chosen if chosen in labels else sets[0].key,
            # The number on test belongs to the set that it was typed for.
            lambda key: state.change("fit.sample", Sample(life_set=key)),
            options=list(labels),
            format_func=lambda key: labels.get(key, key),
        )


def _labels(sets: Sequence[LifeSet]) -> dict[str, str]:
    return dict(zip((each.key for each in sets), short_names((each.label for each in sets), 60), strict=True))


def survivors() -> None:
    sample = state.current().fit.sample
    with st.expander("Survivors not in the file", expanded=sample.units_on_test is not None):
        controls.number("Units on test", "fit.sample.units_on_test", help="All the units, failed or not.")
        controls.number(
            "Test stopped at",
            "fit.sample.stopped_at",
            placeholder="the last failure",
            help="A set time (Type I censoring), or blank for the last failure (Type II).",
        )


def model(lives: Lives) -> None:
    chosen = state.current().fit.model
    has_covariates = bool(covariates_of(lives, chosen))
    families = {name: FAMILY_LABELS[name] for name in (STANDARDS if has_covariates else FAMILIES)}
    controls.choice(
        "Family",
        "fit.model.family",
        {None: "Average of families", **families},
        disabled=chosen.method in WEIBULL_ONLY and not has_covariates,
        help="The average has bounds that allow for not knowing the family. Pick one if you know it.",
    )
    controls.number("Confidence (%)", "fit.model.confidence", scale=100, step=1.0, help=GLOSSARY["Bounds"])
    # Weibayes is also used where there are too few failures for the method that was chosen.
    if method_for(lives, chosen) == "weibayes":
        explained = "1 for random failures; 2 to 4 for most kinds of wear-out."
        controls.number("Assumed Weibull shape", "fit.model.assumed_shape", step=0.25, help=explained)


def growth() -> None:
    explained = "Gives the further testing that would reach it, if the growth goes on."
    controls.number("Target MTBF", "fit.target_mtbf", placeholder="None", help=explained)
    controls.number("Test stopped at", "fit.sample.stopped_at", placeholder="the last row")
    controls.number("Confidence (%)", "fit.model.confidence", scale=100, step=1.0, help=GLOSSARY["Bounds"])


def curve_family() -> None:
    controls.choice("Family", "fit.model.family", {None: "The closest", **FAMILY_LABELS}, help=GLOSSARY["Family"])
    overlays("Compare also")


def open_in_distributions() -> None:
    explained = "Puts this fit’s parameters on sliders. For an average of families, it opens the leading one."
    if st.button("Open in Distributions", icon=":material/tune:", help=explained, width="stretch"):
        with show.problems():
            state.edit(opened_in_distributions)
            shell.go_to("distributions")


def method(lives: Lives) -> None:
    settings = state.current().fit
    if covariates_of(lives, settings.model):
        return
    used = method_for(lives, settings.model)
    with st.expander("Method and overlays", expanded=settings.model.method != "mle" or bool(settings.overlays)):
        controls.choice("Method", "fit.model.method", METHODS, help="How the parameters are estimated from the data.")
        if used == "bayes":
            explained = "You are 99 % sure that the Weibull shape is between these two."
            controls.number("Shape is at least", "fit.model.prior_shape_low", step=0.25, help=explained)
            controls.number("Shape is at most", "fit.model.prior_shape_high", step=0.25, help=explained)
        elif used == "mle":
            explained = f"For a picked family. Automatic is likelihood ratio up to {FEW_FAILURES} failures, then Wald."
            kinds: dict[str | None, str] = {None: "Automatic"} | {str(key): label for key, label in KINDS.items()}
            is_averaged = settings.model.family is None
            controls.choice("Bounds", "fit.model.bounds", kinds, help=explained, disabled=is_averaged)
        overlays("Overlay")


def overlays(label: str) -> None:
    controls.choices(label, "fit.overlays", FAMILY_LABELS, max_selections=5, placeholder="Other families")


def questions(lives: Lives) -> None:
    typical, words = f"{typical_time(lives):g}", vocabulary(lives)
    controls.number(
        f"Reliability at this {words.axis.lower()}{_in(lives)}"
        if words is AGES
        else f"Share that {words.lasts}{_in(lives)}",
        "fit.at_time",
        placeholder=typical,
    )
    with st.expander("More questions", expanded=state.current().fit.age is not None):
        controls.number("Out of", "fit.fleet")
        if words is AGES:
            controls.number(
                "Age of a used unit", "fit.age", placeholder=typical, help="For its chance of lasting longer."
            )


def diagnostics() -> None:
    explained = "Simulates many samples from the fit, censored like yours, and fits each one."
    controls.switch("Bootstrap p-values", "fit.bootstrap_p_values", help=explained)
    controls.switch(
        "Compare methods", "fit.compare_methods", help="Fits the same family by every method, below the ranking."
    )


def forecast(lives: Lives) -> None:
    explained = "How much further each unit runs. For next year’s failures, a year’s use."
    usual = f"{usual_horizon(lives):g}"
    controls.number(f"Horizon{_in(lives)}", "fit.forecast.horizon", placeholder=usual, help=explained)
    controls.number("Periods", "fit.forecast.periods", help="The horizon is split into this many equal parts.")
    explained = "New units that enter service at the start of every period."
    controls.number("Planned shipments a period", "fit.forecast.shipments", placeholder="None", help=explained)
    controls.number("Cost of a failure", "fit.forecast.cost", placeholder="Not priced")
    explained = "Failures after this age are not counted, as at the end of a warranty."
    controls.number(f"Age limit{_in(lives)}", "fit.forecast.age_limit", placeholder="None", help=explained)


def demonstration(lives: Lives) -> None:
    life, shape = usual_claim(lives)
    path, has_units = "fit.demonstration.", state.current().fit.demonstration.units is not None
    controls.number("Reliability to show (%)", path + "reliability", scale=100, step=1.0)
    controls.number(f"At a life of{_in(lives)}", path + "life", placeholder=f"{life:g}")
    controls.number("Confidence of the test (%)", path + "confidence", scale=100, step=1.0, help="One-sided.")
    explained = "It sets how much a longer test counts. It has no effect on a test of exactly one life."
    controls.number("Assumed shape", path + "shape", placeholder=f"{shape:g}", step=0.25, help=explained)
    controls.number("Failures allowed", path + "failures")
    controls.number(f"Test time{_in(lives)}", path + "test_time", placeholder="One life", disabled=has_units)
    controls.number("Or units available", path + "units", help="The test time is then worked out.")


def covariates(lives: Lives, editable: bool) -> None:
    """The columns and their kinds, where `editable`, and the condition at which lives are given."""
    study, usable = state.current(), usable_columns(lives.data)
    chosen = covariates_of(lives, study.fit.model)
    if (editable or chosen) and (usable or chosen):
        controls.bound(
            st.multiselect,
            "Columns that may matter",
            "fit.model.covariates",
            list(chosen),
            lambda columns: _set_covariates({column: (usable | chosen)[column] for column in columns}),
            options=list(usable | chosen),
            max_selections=20,
        )
    for column, kind in chosen.items() if editable else ():
        controls.bound(
            st.selectbox,
            f"Term for {show.plain(short(column))}",
            f"fit term {column}",
            kind,
            partial(lambda column, kind: _set_covariates(chosen | {column: kind}), column),
            options=list(KIND_LABELS),
            format_func=lambda key: KIND_LABELS.get(key, key),
            help="Arrhenius for a temperature, a power law for a voltage or a load, and a factor for names.",
        )
    if chosen:
        with suppress(InputError):  # the view says why there is no fit
            _use_condition(lives, study.fit.model, tuple(chosen.items()))


def _set_covariates(terms: dict[str, Kind]) -> None:
    state.change("fit.model.covariates", tuple(terms.items()))


def _use_condition(lives: Lives, model: Model, terms: tuple[tuple[str, Kind], ...]) -> None:
    regression, stated = regression_of(lives, terms, model.family, model.confidence), dict(model.use_condition)
    condition = regression.condition_near(stated)

    def write(column: str, value: float | str | None) -> None:
        others = {name: each for name, each in stated.items() if name != column}
        state.change("fit.model.use_condition", tuple((others if value is None else others | {column: value}).items()))

    for term in regression.design.terms:
        column, value = term.column, condition[term.column]
        label, key = f"In use: {show.plain(short(column))}", f"fit use {column} {bool(term.levels)}"
        if term.levels:
            controls.bound(st.selectbox, label, key, value, partial(write, column), options=list(term.levels))
        else:
            options = {"value": None, "placeholder": f"{regression.mildest()[column]:g}", "format": "%g"}
            controls.bound(
                st.number_input, label, key, value if column in stated else None, partial(write, column), **options
            )


def _in(lives: Lives) -> str:
    return f" ({show.plain(lives.unit)})" if lives.unit else ""


def groups(source: Source, lives: Lives) -> None:
    labels = _labels(comparable_sets(source, lives))
    if len(labels) > 1 and not covariates_of(lives, state.current().fit.model):
        explained = "Each is fitted separately, with its own shape."
        controls.choices(
            "Groups side by side", "fit.compared", labels, max_selections=6, help=explained, placeholder="The first two"
        )


def use_in_plant(source: Source, life_set: LifeSet) -> None:
    study = state.current()
    rows = used_rows(design_of(study))
    names = [*dict.fromkeys(name for row in rows if (name := (row.name or "").strip())), None]
    own = next(((row.name or "").strip() for row in rows if life_set.component in (row.component, row.name)), None)
    with st.expander("Use in the plant"):
        target = st.selectbox(
            "Subsystem",
            names,
            index=names.index(own if life_set.component and own in names else None),
            format_func=lambda name: "A new subsystem" if name is None else short(name, 60),
        )
        if life_set.trend:
            show.note(life_set.trend)
        what = "repair times" if life_set.kind == "repairs" else "lives"
        explained = "The subsystem then uses this fit, which is updated whenever the data change."
        if st.button(f"Use this fit for its {what}", type="primary", help=explained):
            with show.problems():
                state.edit(with_fit, source, target, FitChoice(sample=sample_of(study), model=study.fit.model))
                shell.go_to("system")
