"""Which distribution describes these lives, and what does it predict?"""

import streamlit as st

from reliadash.charts.fit import curves_through_table
from reliadash.charts.fit_checks import VIEWS
from reliadash.study import curve, lives
from reliadash.study.fit_answer import fit_answer
from reliadash.ui import controls, fit_details, fit_inputs, shell, show, state

with shell.screen("fit"):
    settings, source = state.current().fit, lives.fit_source(state.current().source)

    if curves := curve.curves_of(source, curve.COMPARED + settings.overlays):
        with st.sidebar:
            fit_inputs.overlays("Compare also")
        show.answer(curve.curve_answer(curves))
        show.chart(curves_through_table(curves))
        show.table(curve.curve_table(curves))
    else:
        with st.sidebar:
            fit_inputs.which_lives(source)
            model_inputs = st.container()
            fit_inputs.survivors()
        chosen = lives.lives_of(source, settings.sample)
        with model_inputs:
            fit_inputs.model(lives.method_for(chosen, settings.model))
        with st.spinner("Fitting"), show.progress("Resampling for the bounds") as progress:
            analysis = lives.analyse(chosen, settings.model, progress=progress)
        others = lives.overlaid(analysis, settings.overlays, settings.model)

        show.answer(fit_answer(analysis))
        view = controls.view("fit.view", {key: label for key, (label, _) in VIEWS.items()})
        show.chart(VIEWS[view][1](analysis, {fit.label: fit.life for fit in others if fit.distribution}))
        show.caution(*(f"{fit.label}: {fit.message}" for fit in others if fit.message))
        fit_details.details(analysis)
