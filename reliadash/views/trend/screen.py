"""Is it getting better or worse, and what will next year bring?"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

from reliadash.errors import MissingInput
from reliadash.fleet.filter import of_component
from reliadash.fleet.log import Log
from reliadash.fleet.outlook.tables import forecast_of
from reliadash.fleet.outlook.trend import Verdict
from reliadash.formatting import percent
from reliadash.progress import Progress
from reliadash.reading.roles.words import is_catch_all
from reliadash.reading.source import log_of, reading, whole_log_of
from reliadash.study.document import Study
from reliadash.study.examples import or_example
from reliadash.views.basis import file_basis
from reliadash.views.blocks import Answer, Block, Note
from reliadash.views.fleet.components import the_log
from reliadash.views.fleet.coverage import coverage_offers, trails_off_after
from reliadash.views.fleet.screen import logged_source
from reliadash.views.screen import Screen, View, has_file
from reliadash.views.trend.ahead import failures_headline, forecast_blocks, record_blocks
from reliadash.views.trend.diagnostics import diagnostics
from reliadash.views.trend.verdict import VERDICTS, trend_answer, trend_blocks, verdicts_table
from reliadash.views.wording import listed

_TREND_METHOD = (
    "The verdict comes from one model: a straight line through the logarithms of the yearly rates, in which each asset "
    "has its own level and each year its own shock. A trend is declared where the bounds of its slope exclude zero."
)
_FORECAST_METHOD = (
    "The forecast weights recent experience, shrinks each asset toward its peers, and allows for the fleet’s drift. "
    "How quickly the past fades and how far the fleet drifts are learnt from forecasts of the log’s own earlier years."
)
_DIRECTIONS: tuple[Verdict, ...] = ("worsening", "improving")


def _log(study: Study) -> Log:
    log = the_log(logged_source(study))
    if not log.window.lengths.any():
        raise MissingInput("The log covers no length of time, so it shows no trend. Set the period that was watched.")
    chosen = study.trend.component
    return of_component(log, chosen) if chosen is not None and chosen in log.components else log


def _with_basis(study: Study, blocks: Iterable[Block]) -> Iterator[Block]:
    source, (answer, *others) = logged_source(study), blocks
    assert isinstance(answer, Answer)
    log, cautions = _log(study), [*reading(source).doubts, *answer.cautions]
    if last_day := _trails_off(study):
        cautions.insert(
            0, f"The log all but stops after {last_day:%b %Y}. If tickets are missing, end its period there."
        )
    whose = f". {log.components[0]} only" if study.trend.component in log.components else ""
    yield replace(answer, cautions=tuple(cautions), basis=file_basis(source) + whose)
    yield from others


def _verdict(study: Study) -> Answer:
    log, settings = _log(study), study.trend
    answer = trend_answer(log, settings.confidence)
    if _trails_off(study):
        return answer
    with suppress(MissingInput):
        ahead = failures_headline(
            log, forecast_of(log, settings.months, settings.confidence), percent(settings.confidence)
        )
        answer = replace(answer, headlines=(*answer.headlines, ahead))
    return answer


def _trend(study: Study, _: Progress | None) -> Iterator[Block]:
    blocks = trend_blocks(_log(study), study.trend.confidence)
    return _with_basis(study, [_verdict(study), *blocks, Note(_TREND_METHOD, "method")])


def _by_component(study: Study, _: Progress | None) -> Iterator[Block]:
    log = the_log(logged_source(study))
    table = verdicts_table(log, study.trend.confidence)
    named = table.frame[[not is_catch_all(name) for name in table.frame["Component"]]]
    groups = [(verdict, list(named["Component"][named["Verdict"] == VERDICTS[verdict]])) for verdict in _DIRECTIONS]
    findings = "; ".join(
        f"{listed(names)} {'is' if len(names) == 1 else 'are'} {VERDICTS[verdict].lower()}"
        for verdict, names in groups
        if names
    )
    yield Answer(
        f"{findings}." if findings else "No component shows a clear trend.",
        cautions=reading(logged_source(study)).doubts,
        basis=file_basis(logged_source(study)),
    )
    yield table


def _forecast(study: Study, _: Progress | None) -> Iterator[Block]:
    if _trails_off(study):
        withheld = Answer("No forecast is given, because the log all but stops long before its last ticket.")
        return _with_basis(study, [withheld, *coverage_offers(logged_source(study))])
    blocks = forecast_blocks(_log(study), study.trend.months, study.trend.confidence)
    return _with_basis(study, [*blocks, Note(_FORECAST_METHOD, "method")])


def _has_forecast(study: Study) -> bool:
    if has_file(study) and _trails_off(study):
        raise MissingInput("The log all but stops long before its last ticket.")
    return has_file(study)


def _record(study: Study, progress: Progress | None) -> Iterator[Block]:
    return _with_basis(study, record_blocks(_log(study), study.trend.confidence, progress))


def _diagnostics(study: Study, _: Progress | None) -> Iterator[Block]:
    return _with_basis(study, [_verdict(study), *diagnostics(_log(study), study.trend)])


def _views(study: Study) -> dict[str, View]:
    log = log_of(or_example(study.source))
    views = {
        "trend": View("Better or worse?", _trend, "Trend", has_file),
        "components": View("Which components?", _by_component, "Trend", has_file),
        "forecast": View("What comes next?", _forecast, "Forecast", _has_forecast),
        "record": View("How good is the forecast?", _record, "The forecast’s track record", has_file),
        "diagnostics": View("Diagnostics", _diagnostics),
    }
    return (
        views if log and len(log.components) > 1 else {key: view for key, view in views.items() if key != "components"}
    )


TREND = Screen("trend", _views, "Trend")


def _trails_off(study: Study) -> date | None:
    """Judged on all the tickets, since one component's may stop because it was put right. A stated end is believed."""
    source = logged_source(study)
    log = whole_log_of(source)
    return None if log is None or source.window_end or source.filter.end else trails_off_after(log)
