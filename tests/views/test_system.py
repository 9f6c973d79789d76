"""The system screen's figures, from the closed forms of two units in series."""

import numpy as np
from scipy import stats

from reliadash.views.system.screen import SYSTEM
from tests.views.one_inverter import INVERTER, study_of
from tests.views.shown import Shown, close_to, numbers

STUDY = study_of(INVERTER, INVERTER.updated(name="Transformer", failure=950.0, repair=50.0))
UP, FAILURES_AN_HOUR = 0.99 * 0.95, 1 / 8672.4 + 1 / 950


def test_the_long_run():
    shown, outages = Shown(SYSTEM, "blocks", STUDY), UP * FAILURES_AN_HOUR * 8760
    assert "Transformer causes" in shown.sentence
    assert numbers(shown.sentence) == close_to(100 * UP, 100 * 0.05 / 0.06)
    assert shown["Availability"] == close_to(100 * UP, (1 - UP) * 365, rel=0.02)
    assert shown["Outages"] == close_to(outages, (1 - UP) * 8760 / outages, rel=0.01)
    assert shown["MTTF"] == close_to(1 / FAILURES_AN_HOUR)


def test_the_tornado():
    lost = [8760 * (1 - 0.99 * 950 / (950 + 50 * factor)) / 24 for factor in (0.5, 2)]
    assert numbers(Shown(SYSTEM, "tornado", STUDY).sentence) == close_to(*lost, rel=0.04)  # two figures


def test_the_simulation():
    shown = Shown(SYSTEM, "simulation", STUDY.changed("plant.sampling.runs", 300))
    assert [100 - shown[label][0] for label in ("Expected", "Simulated", "At constant rates")] == close_to(
        *[100 * (1 - UP)] * 3, rel=0.03
    )
    assert shown["Unit failures"] == close_to(1 + 8.76)


def test_an_operating_plants_next_year():
    """A year's hours down are gamma, given their Poisson count; after 4 failures the rate is gamma(4.5) / 4."""
    study = study_of(failure=2168.1, repair=21.9).changed("plant.design.age_years", 5)
    shown, counts, hours = Shown(SYSTEM, "blocks", study), np.arange(1, 60), np.linspace(0, 600, 601)
    beyond = stats.poisson.pmf(counts, 4) @ stats.gamma.sf(hours, counts[:, None], scale=21.9)
    assert shown["Energy delivered"] + shown["Output lost"] + shown["Failures"] == close_to(99, 87.6, 4)
    assert [100 - shown["A bad year (P90)"][0]] == close_to(np.interp(0.9, 1 - beyond, hours) / 87.6, rel=0.07)
    doubtful = Shown(SYSTEM, "blocks", study_of(failures_seen=4.0).changed("plant.design.age_years", 5))
    odds = stats.gamma.ppf([0.9, 0.1], 4.5) / 4 / 99
    assert [100 - each for each in doubtful["Energy delivered"][1:]] == close_to(*(100 * odds / (1 + odds)), rel=0.03)
