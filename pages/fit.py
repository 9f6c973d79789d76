"""Which distribution describes these lives, and what does it predict?"""

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import fit_inputs
from reliadash.reading.life_sets import lives_of
from reliadash.views.fit.answer import fit_source
from reliadash.views.fit.check_charts import CHARTS
from reliadash.views.fit.screen import FIT

with shell.screen("fit"):
    study = state.current()
    source, view = fit_source(study.source), FIT.open_view(study)
    with st.sidebar:
        if view == "curves":
            fit_inputs.overlays("Compare also")
        else:
            fit_inputs.which_lives(source)
            inputs = st.container()
            fit_inputs.survivors()
    if view != "curves":
        lives = lives_of(source, study.fit.sample)
        with inputs:
            if view == "test":
                fit_inputs.demonstration(lives)
            else:
                fit_inputs.covariates(lives, editable=view == "groups")
                if view == "predict":
                    charts = {key: label for key, (label, _) in CHARTS.items()}
                    controls.view("fit chart", charts, "Chart", st.selectbox)
                    fit_inputs.questions(lives)
                elif view == "groups":
                    fit_inputs.groups(source, lives)
                elif view == "survivors":
                    fit_inputs.forecast(lives)
                else:
                    fit_inputs.diagnostics()
                fit_inputs.model(lives)
        if not lives.life_set.is_strength:
            with st.sidebar:
                fit_inputs.use_in_plant(source, lives.life_set)
    draw(FIT)
