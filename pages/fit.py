"""Which distribution describes these lives, and what does it predict?"""

import streamlit as st

from reliadash.app import controls, shell, state
from reliadash.app.drawing import draw
from reliadash.app.inputs import fit_inputs
from reliadash.life.analysis import method_for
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
            if view == "ranking":
                controls.view("fit chart", {key: label for key, (label, _) in CHARTS.items()}, "Chart", st.selectbox)
            elif view == "predict":
                fit_inputs.questions(lives)
            elif view == "goodness":
                explained = "Draws new data from the model, censors them as yours were, and fits again, many times."
                controls.switch("Bootstrap p-values", "fit.bootstrap_p_values", help=explained)
            elif view == "groups":
                fit_inputs.groups(source, lives)
            fit_inputs.model(method_for(lives, study.fit.model))
        with st.sidebar:
            fit_inputs.use_in_plant(source, lives.life_set)
    draw(FIT)
