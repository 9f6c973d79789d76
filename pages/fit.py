"""Which distribution describes these lives, and what does it predict?"""

import streamlit as st

from reliadash.app import controls, fit_details, shell, show, state
from reliadash.app.inputs import fit_inputs
from reliadash.life.analysis import analyse, method_for, overlaid
from reliadash.reading.life_sets import lives_of
from reliadash.views.fit.answer import fit_answer, fit_source
from reliadash.views.fit.charts import curves_through_table
from reliadash.views.fit.check_charts import VIEWS
from reliadash.views.fit.curve import COMPARED, curve_answer, curve_table, curves_of

with shell.screen("fit"):
    settings, source = state.current().fit, fit_source(state.current().source)

    if curves := curves_of(source, COMPARED + settings.overlays):
        with st.sidebar:
            fit_inputs.overlays("Compare also")
        show.answer(curve_answer(curves))
        show.chart(curves_through_table(curves))
        show.table(curve_table(curves))
    else:
        with st.sidebar:
            fit_inputs.which_lives(source)
            model_inputs = st.container()
            fit_inputs.survivors()
        chosen = lives_of(source, settings.sample)
        with model_inputs:
            fit_inputs.model(method_for(chosen, settings.model))
        with st.spinner("Fitting"), show.progress("Resampling for the bounds") as progress:
            analysis = analyse(chosen, settings.model, progress=progress)
        others = overlaid(analysis, settings.overlays, settings.model)

        show.answer(fit_answer(source, analysis))
        view = controls.view("fit.view", {key: label for key, (label, _) in VIEWS.items()})
        show.chart(VIEWS[view][1](analysis, {fit.label: fit.life for fit in others if fit.distribution}))
        show.caution(*(f"{fit.label}: {fit.message}" for fit in others if fit.message))
        fit_details.details(analysis)
