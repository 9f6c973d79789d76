"""The inputs of the fit screen."""

import streamlit as st

from reliadash.app import controls, state
from reliadash.distributions import FAMILIES
from reliadash.life.methods import METHODS, WEIBULL_ONLY
from reliadash.life.settings import Sample
from reliadash.life.uncertainty.bounds import FEW_FAILURES, KINDS
from reliadash.reading.life_sets import life_sets
from reliadash.reading.source import Source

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
