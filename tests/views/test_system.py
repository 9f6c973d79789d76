"""The system screen's figures, from the closed forms of two units in series."""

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
