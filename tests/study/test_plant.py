import numpy as np
import pandas as pd
import pytest

import reliadash as rd
from reliadash.economics.prices import Prices
from reliadash.economics.risk.inputs import input_uncertainties
from reliadash.errors import InputError
from reliadash.life.settings import FitChoice
from reliadash.plant.design.build import plant_of, with_row
from reliadash.plant.design.chain import chain_of
from reliadash.plant.design.schema import ChainDesign, ChainRow, Design, Row
from reliadash.plant.markov.availability import solve_steady_state
from reliadash.plant.model import names_of
from reliadash.reading.source import Source
from reliadash.study import archive
from reliadash.study.document import Study
from reliadash.study.edits.pins import with_pin, with_pin_restored
from reliadash.study.edits.plant import with_example_plant, with_family, with_fit
from reliadash.study.edits.tables import rows_frame, with_rows
from reliadash.study.plant import design_of
from reliadash.views.profit.pinned import comparison_answer, comparison_table
from reliadash.views.system.answer import plant_answer, subsystem_table
from reliadash.views.system.free_form.chain import chain_answer
from tests.references import reference

FARM = design_of(Study())
INVERTERS = 2
LOG = b"""asset,component,start,end,cost
A,Inverter,2020-01-01 00:00,2020-01-01 10:00,100
A,Inverter,2020-01-06 00:00,2020-01-06 20:00,300
A,Tracker,2020-01-11 00:00,,
"""


def sources(design, row):
    return tuple(subsystem_table(design).frame.loc[row, ["Failure rate from", "Repair time from"]])


def typed(study, row, **cells):
    frame = rows_frame(design_of(study).rows).astype(object)
    for field, value in cells.items():
        frame.loc[row, field] = value
    return with_rows(study, frame)


def test_the_papers_example_gives_the_reference_unavailability():
    design = design_of(with_example_plant(Study(), "paper"))
    expected = reference("systems")["published"]["expected"]["steady_unavailability"]
    assert solve_steady_state(plant_of(design)).unavailability == pytest.approx(expected, rel=1e-9)
    assert (
        plant_answer(design).sentence
        == "99.974 % of possible energy is delivered; Distributor causes 71 % of the loss."
    )
    assert chain_answer(Study().plant.chain).sentence.startswith("The plant is up 99.9926 % of the time. State S3")


@pytest.mark.parametrize(
    ("failure", "repair"),
    [
        ((0.5, "a year"), (48, "hours MTTR")),
        ((2, "years MTBF"), (2, "days MTTR")),
        ((17_520, "hours MTBF"), (0.5, "a day")),
        ((730, "days MTBF"), (182.5, "a year")),
        ((1e6 / 17_520, "per million hours"), (1 / 48, "an hour")),
    ],
)
def test_every_unit_of_time_gives_the_same_rates(failure, repair):
    row = Row(
        name="A",
        units=1,
        needed=1,
        failure=failure[0],
        failure_unit=failure[1],
        repair=repair[0],
        repair_unit=repair[1],
    )
    (part,) = plant_of(Design(rows=(row,))).subsystems
    assert (part.failure_rate, part.repair_rate) == pytest.approx((1 / 17_520, 1 / 48))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"needed": 2}, r"Row 3 \(Inverters\), Needed: 2 units cannot be needed when there are only 1"),
        ({"failure": -1}, "Row 3 .* Failures: it cannot be negative"),
        ({"failure": 1e300}, "Row 3 .* Failures: a rate is zero, or between"),
        ({"repair": None}, "Row 3 .* Repair: it is empty"),
        ({"repair": 0}, "Row 3 .* Repair: a mean time must be above zero"),
        ({"repair_unit": None}, "Row 3 .* Repair unit"),
        ({"units": 1.5}, "Row 3 .* Units: give a whole number"),
        ({"units": 9000}, "Row 3 .* Units: units may exceed needed by at most 5,000"),
        ({"crews": 0}, "Row 3 .* Crews"),
        ({"standby": "warm"}, "Row 3 .* Warm"),
        ({"unit_price": -5}, "Row 3 .* Price of a unit"),
        ({"name": None}, "Row 3, Subsystem: give it a name"),
        ({"name": "Strings "}, "Row 3 .* an earlier row has this name"),
    ],
)
def test_a_bad_cell_is_kept_and_named(cells, message):
    study = archive.load(archive.save(typed(Study(), INVERTERS, **cells)))
    assert all(getattr(design_of(study).rows[INVERTERS], field) == value for field, value in cells.items())
    with pytest.raises(InputError, match=message):
        plant_of(design_of(study))


def test_a_blank_row_is_passed_over_and_a_repair_rate_of_zero_is_valid():
    design = FARM.changed("rows", (Row(units=1), *FARM.rows))
    answer = plant_answer(with_row(design, INVERTERS, repair=0.0, repair_unit="a day"))
    assert answer.sentence.startswith("0 % of possible energy is delivered; Inverters")
    assert "no repair of Inverters" in answer.cautions[0].fact


def test_a_copula_needs_phi_of_at_least_one_unless_theta_is_one():
    design = FARM.changed("policy", "renew").changed("restoration.kind", "copula").changed("restoration.phi", 0.5)
    assert plant_of(design).mean_restoration == pytest.approx(24 / (0.5 * np.e))
    with pytest.raises(InputError, match="Copula, phi: phi must be at least 1"):
        plant_of(design.changed("restoration.theta", 2))
    with pytest.raises(InputError, match="theta"):
        design.changed("restoration.theta", 0.9)


@pytest.mark.parametrize(
    ("rows", "down", "message"),
    [
        ([("a", "b", 1)], "", "Down states: none is named"),
        ([("a", "b", 1)], "z", '"z" appears in no transition'),
        ([("a", "b", 1)], "a", "that state must be up"),
        ([("a", "b", 1), (None, None, None), ("c", "a", 1)], "b", 'Row 3, from: state "c" cannot be reached'),
        ([("a", "b", 1), ("b", None, 1)], "b", "Row 2, To"),
        ([("a", "b", -1)], "b", "Row 1, Rate: a rate cannot be negative"),
        ([("a", "b", None)], "b", "Row 1, Rate: it is empty"),
        ([("a", "a", 1)], "a", "Row 1, To: a transition must lead to another state"),
        ([(str(n), str(n + 1), 1) for n in range(200)], "1", "at most 200 states"),
    ],
)
def test_a_bad_chain_is_named(rows, down, message):
    with pytest.raises(InputError, match=message):
        chain_of(ChainDesign(rows=[ChainRow(source=a, target=b, rate=rate) for a, b, rate in rows], down=down))


def test_a_source_is_claimed_only_while_its_rate_stands():
    assert sources(FARM, INVERTERS) == ("Field figure: IEA PVPS Task 13; Weibull shape assumed", "Assumed")
    renamed = typed(Study(), INVERTERS, name="Central", units=2)
    assert sources(design_of(renamed), INVERTERS) == sources(FARM, INVERTERS)
    over = design_of(typed(renamed, INVERTERS, failure=0.7, repair_unit="hours MTTR"))
    assert sources(over, INVERTERS) == ("Typed in; Weibull shape", "Typed in")
    life = plant_of(over).subsystems[INVERTERS].life.distribution
    assert (life.parameters["shape"], life.mean()) == pytest.approx((2.5, 8760 / 0.7), rel=1e-6)


def test_a_source_stays_with_its_row_when_another_is_deleted():
    study = with_rows(Study(), rows_frame(FARM.rows).drop(index=0))
    assert design_of(study).rows == FARM.rows[1:]


def test_a_logs_rates_reach_the_plant_with_their_counts():
    """The log spans 240 hours, of which the inverter was down for 30."""
    design = design_of(
        Study(source=Source(name="log.csv", content=LOG, units_per_asset=[("Inverter", 1), ("Tracker", 1)]))
    )
    inverter, tracker = plant_of(design).subsystems
    assert (inverter.failure_rate, inverter.repair_rate) == pytest.approx((2 / 210, 1 / 15), rel=1e-5)
    assert (tracker.failure_rate, tracker.repair_rate) == pytest.approx((1 / 240, 1 / 336), rel=1e-5)
    assert [row.repair_cost for row in design.rows] == [200, None]
    assert sources(design, 0) == ("log.csv: 2 failures", "log.csv: 2 repair times")
    assert sources(design, 1) == ("log.csv: 1 failure", "Assumed")
    assert any("Repair times are assumed for Tracker" in each.fact for each in plant_answer(design).cautions)
    assert [(d.subsystem, d.input, d.count) for d in input_uncertainties(design, Prices()) if d.source == "log"] == [
        (0, "failures", 2),
        (0, "cost", 2),
        (0, "repairs", 2),
        (1, "failures", 1),
    ]
    assert input_uncertainties(with_row(design, 0, failure=500.0), Prices())[0].input == "cost"


def test_a_log_with_too_many_components_keeps_its_total_rate():
    tickets = "".join(f"A,Part {n},2020-01-{1 + n % 2 * 10:02}\n" for n in range(130))
    study = Study(source=Source(name="log.csv", content=f"asset,component,start\n{tickets}".encode()))
    parts = plant_of(design_of(study)).subsystems
    assert (len(parts), parts[-1].name) == (100, "31 other components")
    assert sum(part.units * part.failure_rate for part in parts) == pytest.approx(130 / 240, rel=1e-5)


def test_a_fit_reaches_the_plant_in_hours_with_its_uncertainty():
    days = np.random.default_rng(1).exponential(300, 100)
    boxes = Source(name="boxes.csv", content=pd.Series(days, name="days").to_csv(index=False).encode())
    fit, choice = rd.fit(days, "weibull"), FitChoice(model={"family": "weibull"})
    design = design_of(with_fit(Study(), boxes, "Combiners", choice))
    part = plant_of(design).subsystems[1]
    assert dict(part.life.parameters) == pytest.approx(fit.parameters | {"scale": 24 * fit.parameters["scale"]})
    assert 1 / part.failure_rate == pytest.approx(24 * fit.life.mean(), rel=1e-5)
    assert sources(design, 1)[0] == "Weibull fit to boxes.csv: 100 failures"
    # The mean of 100 exponential lives is known to a tenth.
    (fitted,) = (each for each in input_uncertainties(design, Prices()) if each.source == "fit")
    assert np.log(fitted.factors).std() == pytest.approx(0.1, rel=0.25)
    added = design_of(with_fit(Study(source=boxes), boxes, None, choice))
    assert names_of(plant_of(added)) == ["boxes"]
    assert "Repair times are assumed for boxes" in plant_answer(added).cautions[0].fact
    with pytest.raises(InputError, match="this data is in cycles"):
        with_fit(Study(), boxes.changed("unit", "cycles"), None, choice)


@pytest.mark.parametrize("family", ["lognormal", "weibull_defective", "lomax", "normal", "weibull_mixture"])
def test_another_shape_has_the_rate_that_the_table_shows(family):
    part = plant_of(design_of(with_family(Study(), 1, "lives", family))).subsystems[1]
    lives = np.maximum(part.life.distribution.rvs(40_000, 1), 0)
    assert part.life.family == family
    assert (lives < 219_000).sum() / np.minimum(lives, 219_000).sum() == pytest.approx(part.failure_rate, rel=0.04)


def test_pinned_designs_are_saved_compared_and_restored():
    study = archive.load(archive.save(typed(with_pin(Study()), INVERTERS, units=2)))
    table = comparison_table(study).frame
    assert table["Differs in"].tolist() == ["Inverters (1 unit)", ""]
    assert table["Capital"].tolist() == [1_074_000, 1_106_000]
    assert table.loc[0, "Present minus this"] == pytest.approx(table["NPV"].diff()[1])
    assert design_of(with_pin_restored(study, 0)) == FARM
    unpriced = typed(study, INVERTERS, unit_price=None)
    assert "counted as free" in comparison_answer(unpriced).cautions[0].fact
