"""The figures of a growth test and of a warranty triangle, against NIST's example, closed forms and a planted batch."""

import numpy as np
import pandas as pd
import pytest

import reliadash as rd
from reliadash.study.document import Study
from reliadash.views.fit.screen import FIT
from tests.reading.files import source_of
from tests.views.shown import Shown, close_to

NIST = (5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478)  # NIST/SEMATECH handbook, 8.4.5.2; stopped at 1,500 h


def test_a_growth_test_shows_nists_figures_and_the_testing_that_is_left():
    study = Study(source=source_of("Cumulative hours\n" + "\n".join(map(str, NIST)), table_shape="growth"))
    study = study.changed("fit.sample.stopped_at", 1500).changed("fit.model.confidence", 0.8)
    shown = Shown(FIT, FIT.open_view(study), study.changed("fit.target_mtbf", 400))
    assert shown.sentence.startswith("The system is improving")
    assert shown["MTBF now"] == close_to(279.2, 157.7, 548.6, rel=0.005)
    assert shown["Shape β"][0] == 0.537
    (more,) = (each for each in shown.answer.headlines if each.label.startswith("More testing"))
    # The MTBF grows as t to the power 1 - shape. It is shown to two figures.
    assert shown[more.label][0] == pytest.approx(1500 * ((400 / 279.2) ** (1 / (1 - 0.5372)) - 1), abs=50)


def test_the_range_of_the_further_testing_holds_the_truth():
    """Power-law tests of about 60 failures, with a target of 1.5 times the true MTBF at their end."""
    rng, shape, end, held = np.random.default_rng(1), 0.5, 1000, []
    target, truth = 1.5 * end / (60 * shape), end * (1.5 ** (1 / (1 - shape)) - 1)
    for _ in range(300):
        times = np.sort(end * rng.random(rng.poisson(60)) ** (1 / shape))
        if more := rd.growth(times, stopped_at=end).testing_to(target):  # it is given only where growth is proven
            held.append(more.lower <= truth <= (more.upper or np.inf))
    assert len(held) > 290
    assert np.mean(held) == pytest.approx(0.95, abs=0.03)  # 2.4 standard errors


def test_the_shipments_view_names_a_planted_bad_batch():
    """Each month 1 % of a shipment comes back, and 3 % of March's."""
    months = pd.period_range("2024-01", periods=8, freq="M").strftime("%b %Y")
    returns = np.where(np.arange(7) >= np.arange(6)[:, None], np.where(np.arange(6) == 2, 60, 20)[:, None], np.nan)
    triangle = pd.DataFrame(returns, columns=months[1:]).astype("Int64")
    triangle = pd.concat([pd.DataFrame({"Month": months[:6], "Shipped": 2000}), triangle], axis=1)
    study = Study(source=source_of(triangle.to_csv(index=False)))
    view = next(key for key, each in FIT.views(study).items() if each.label == "Shipments")
    shown = Shown(FIT, view, study)
    assert shown.sentence.startswith("Mar 2024 is a bad batch, with 3")
    assert (shown["Shipped"], shown["Returned so far"][0]) == ([12_000, 6], np.nansum(returns))
    assert shown.table("Returns by shipment")["Expected"].sum() == pytest.approx(np.nansum(returns), rel=0.03)
