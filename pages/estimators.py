"""Which estimation method can I trust at my sample size?"""

import itertools

import streamlit as st

from reliadash.app import controls, shell, show, state
from reliadash.app.inputs.curve_inputs import curve_inputs
from reliadash.life.experiments.run import run_of
from reliadash.life.methods import METHODS
from reliadash.views.estimators.answer import MEASURES, PRESETS, study_answer, study_table
from reliadash.views.estimators.charts import against_size

SIZES = (5, 10, 15, 20, 30, 50, 100, 200, 500, 1000, 5000)
CENSORING = {
    "none": "Complete: every unit fails",
    "type1": "Type I: stop at a set time",
    "type2": "Type II: stop at a set failure",
    "random": "Random suspensions",
}

with shell.screen("estimators"):
    experiment = state.current().estimators.experiment
    with st.sidebar:
        controls.preset("Study", "estimators.experiment", PRESETS)
        with st.expander("The true distribution"):
            curve_inputs("estimators.experiment.truth", sliders=False)
        controls.choices("Methods", "estimators.experiment.methods", METHODS)
        sizes = {size: str(size) for size in sorted({*SIZES, *experiment.sizes})}
        controls.choices("Sample sizes", "estimators.experiment.sizes", sizes, max_selections=8)
        if controls.choice("Censoring", "estimators.experiment.censoring", CENSORING) != "none":
            controls.number("Share that fails (%)", "estimators.experiment.failing_share", scale=100, step=5.0)
        controls.number("Samples of each size", "estimators.experiment.replications", step=50)
        controls.number("Seed", "estimators.experiment.seed", help="The same seed gives the same results.")
        run = run_of(experiment)
        parameter = controls.choice("Parameter", "estimators.parameter", {p: p for p in run.design.truth.parameters})

    answer = st.empty()
    measure = controls.view("estimators", {key: label for key, (label, _) in MEASURES.items()})
    bar, chart = st.empty(), st.empty()
    for redraw in itertools.count():
        results = run.advance(seconds=1.5 if run.rounds else 0.7)
        with answer:
            show.answer(study_answer(run, results, parameter))
        with chart:
            if figure := against_size(results, measure, parameter):
                show.chart(figure, key=f"redraw {redraw}")
            else:
                show.caution(f"No method here has this measure. {MEASURES[measure][1]}")
        if run.share_done == 1:
            break
        bar.progress(run.share_done, "Fitting more samples")
    bar.empty()
    show.table(study_table(results, parameter))
