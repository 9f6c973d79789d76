"""A study's log, replayed over the period that is asked about."""

from dataclasses import dataclass

from reliadash.economics.measured import measured_losses
from reliadash.errors import InputError, MissingInput
from reliadash.fleet.filter import Filter, filtered
from reliadash.fleet.log import Log
from reliadash.fleet.replay.availability import for_losses, has_usable_ends
from reliadash.fleet.replay.impacts import impacts_of
from reliadash.fleet.replay.totals import MeasuredLosses
from reliadash.plant.sunlight import Production, production_for
from reliadash.reading.source import log_of, whole_log_of
from reliadash.study.document import Study
from reliadash.study.plant import profile_of, with_logs_plant


@dataclass(frozen=True, eq=False)
class Measurement:
    losses: MeasuredLosses
    production: Production
    count_cases: tuple[MeasuredLosses, ...]  # with the fewest and the most units, where a count is only typical


def has_log(study: Study) -> bool:
    """False too while the file has a question open, which every view asks."""
    try:
        return whole_log_of(study.source) is not None
    except InputError:
        return False


def can_be_measured(study: Study) -> bool:
    log = whole_log_of(study.source) if has_log(study) else None
    return log is not None and has_usable_ends(log)


def filter_sets_period(study: Study) -> bool:
    return study.source.filter.changed("values", ()).is_active


def measured_log(study: Study) -> Log:
    if (log := log_of(study.source)) is None:
        raise MissingInput("Availability is measured from a maintenance log. Upload one.")
    return for_losses(log if filter_sets_period(study) else filtered(log, Filter(period=study.plant.measured_over)))


def measurement(study: Study) -> Measurement:
    study = with_logs_plant(study)
    source, design, log = study.source, study.plant.design, measured_log(study)
    impacts = impacts_of(log, design.impacts)
    production = production_for(log, impacts, profile_of(source), design.sunlight)
    # An example's prices are part of the example, and are not asked for.
    prices = study.money.prices.changed("accepted", study.money.prices.accepted or source.is_example)
    cases = (0, -1, 1) if impacts.rests_on_typical_count.any() else (0,)
    losses, *others = (measured_losses(log, impacts, production, design.rules, prices, case) for case in cases)
    return Measurement(losses, production, tuple(others))
