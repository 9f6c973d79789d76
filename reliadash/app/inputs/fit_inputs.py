"""The inputs of the fit screen."""

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.distributions import FAMILIES
from reliadash.life.analysis import LifeSet, Lives
from reliadash.life.methods import METHODS, WEIBULL_ONLY
from reliadash.life.settings import FitChoice, Sample
from reliadash.life.uncertainty.bounds import FEW_FAILURES, KINDS
from reliadash.plant.design.build import used_rows
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source
from reliadash.study.edits.plant import with_fit
from reliadash.study.plant import design_of
from reliadash.views.fit.answer import typical_time
from reliadash.views.fit.tables import comparable_sets

FAMILY_LABELS = {name: family.label for name, family in FAMILIES.items()}


def which_lives(source: Source) -> None:
    if len(sets := life_sets(source)) > 1:
        labels, chosen = {each.key: each.label for each in sets}, state.current().fit.sample.life_set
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


def model(method: str) -> None:
    """`method` is the one in use, which is Weibayes where there are too few failures for the one chosen."""
    controls.choice(
        "Family",
        "fit.model.family",
        {None: "Recommended", **FAMILY_LABELS},
        disabled=state.current().fit.model.method in WEIBULL_ONLY,
        help="The recommended one is the simplest that fits about as well as the best.",
    )
    overlays("Overlay")
    controls.choice("Method", "fit.model.method", METHODS, help="How the parameters are estimated from the data.")
    if method == "weibayes":
        words = "1 for random failures; 2 to 4 for most kinds of wear-out."
        controls.number("Assumed Weibull shape", "fit.model.assumed_shape", step=0.25, help=words)
    elif method == "bayes":
        words = "You are 99 % sure that the Weibull shape lies between these two."
        controls.number("Shape is at least", "fit.model.prior_shape_low", step=0.25, help=words)
        controls.number("Shape is at most", "fit.model.prior_shape_high", step=0.25, help=words)
    elif method == "mle":
        words = (
            f"Automatic: likelihood ratio up to {FEW_FAILURES} failures, where Wald bounds are too narrow; then Wald."
        )
        controls.choice("Bounds", "fit.model.bounds", {None: "Automatic", **KINDS}, help=words)
    words = "How often bounds made this way hold the true value."
    controls.number("Confidence (%)", "fit.model.confidence", scale=100, step=1.0, help=words)


def overlays(label: str) -> None:
    controls.choices(label, "fit.overlays", FAMILY_LABELS, max_selections=5, placeholder="Other families")


def questions(lives: Lives) -> None:
    typical = f"{typical_time(lives):g}"
    controls.number("How many survive to", "fit.at_time", placeholder=typical)
    controls.number("Out of", "fit.fleet")
    controls.number("It has lasted to", "fit.age", placeholder=typical, help="What now, for a used unit?")


def groups(source: Source, lives: Lives) -> None:
    labels = {each.key: each.label for each in comparable_sets(source, lives)}
    controls.choices("Groups", "fit.compared", labels, max_selections=6, placeholder="The first two")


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
            format_func=lambda name: "A new subsystem" if name is None else name,
        )
        if life_set.trend:
            show.caution(life_set.trend)
        what = "repair times" if life_set.kind == "repairs" else "lives"
        explained = "The subsystem then follows this fit, which is made again whenever the data change."
        if st.button(f"Use this fit for its {what}", type="primary", help=explained):
            with show.problems():
                state.edit(with_fit, source, target, FitChoice(sample=study.fit.sample, model=study.fit.model))
                shell.go_to("system")
