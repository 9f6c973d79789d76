"""How many must we test, and for how long?"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash.errors import InputError
from reliadash.formatting import counted, number, percent
from reliadash.life.analysis import Lives, summarized
from reliadash.life.planning.demonstration import DemonstrationPlan, demonstration_plan
from reliadash.study.settings.fit import DemonstrationSettings
from reliadash.views import panels, theme
from reliadash.views.blocks import Answer, Block, Caution, Chart, Headline, Note, Table
from reliadash.views.columns import COUNT
from reliadash.views.fit.words import with_unit

_GOOD_CHANCE = 0.8
_MULTIPLES = (0.5, 1.0, 1.5, 2.0, 3.0)


def usual_claim(lives: Lives) -> tuple[float, float]:
    """A round life and shape to start from: the data's B10 and Weibull shape, or else their length and 1."""
    summary = summarized(lives, 0.95)
    life = summary.b10.estimate if summary.b10 else lives.data.last or 1000.0
    return float(f"{life:.1g}"), min(max(float(f"{summary.shape.estimate:.2g}"), 0.1), 50.0) if summary.shape else 1.0


def demonstration_blocks(lives: Lives, settings: DemonstrationSettings) -> Iterator[Block]:
    usual_life, usual_shape = usual_claim(lives)
    life, shape, unit = settings.life or usual_life, settings.shape or usual_shape, lives.unit
    planned = partial(demonstration_plan, settings.reliability, life, settings.confidence, shape)
    plan = planned(settings.failures, units=settings.units, test_time=None if settings.units else settings.test_time)
    allowed = (
        f"at most {plan.failures:,} {'fails' if plan.failures == 1 else 'fail'}" if plan.failures else "none fails"
    )
    sentence = (
        f"Test {counted(plan.units, 'unit')} for {with_unit(_rounded_up(plan.test_time), unit, 4)} each. If {allowed}, "
        f"{percent(plan.reliability, 4)} last {with_unit(life, unit, 6)}, "
        f"with {percent(plan.confidence, 3)} confidence."
    )
    figures = (
        Headline("Units to test", f"{plan.units:,}", f"{counted(plan.failures, 'failure')} allowed"),
        Headline(
            "Test time for each",
            with_unit(_rounded_up(plan.test_time), unit, 4),
            "one life" if plan.test_time == life else f"{number(plan.test_time / life, 2)} times the life",
        ),
        Headline("Total test time", with_unit(plan.units * plan.test_time, unit)),
        Headline(
            "Reliability needed to pass",
            percent(plan.reliability_to_pass(_GOOD_CHANCE)),
            f"for a chance of {percent(_GOOD_CHANCE)}",
            "Units that only just meet the requirement usually fail the test. They need this reliability to pass.",
        ),
    )
    origin = "typed" if settings.shape else "from the data" if summarized(lives, 0.95).shape else "random failures"
    assumed = f"Assumed Weibull shape β = {number(shape)} ({origin})."
    yield Answer(sentence, figures, tuple(_cautions(plan, settings)), assumed)
    options = sorted({0, 1, 2, plan.failures})
    yield Chart("Units against test time", _chart(planned, plan, options, unit))
    times = life * np.array(_MULTIPLES)
    columns = {f"{counted(each, 'failure')} allowed": _units(planned, each, times) for each in options}
    frame = pd.DataFrame({f"Test time ({unit})" if unit else "Test time": times, **columns})
    yield Table("Units to test in other plans", frame, dict.fromkeys(columns, COUNT))
    yield Note("The tested units are like those in use, and have the same failure modes.", "assumption")


def _cautions(plan: DemonstrationPlan, settings: DemonstrationSettings) -> Iterator[Caution]:
    if settings.life is None:
        yield Caution(
            "The life to demonstrate was taken from the data.", "Enter your requirement in the sidebar.", True
        )
    if abs(plan.test_time / plan.life - 1) > 0.01:
        direction = "lower" if plan.test_time > plan.life else "higher"
        yield Caution(f"The test proves less than this if the true β is {direction} than {number(plan.shape)}.")


def _rounded_up(time: float) -> float:
    """A test that is rounded down no longer shows its claim."""
    step = 10 ** (np.floor(np.log10(time)) - 3)
    return float(np.ceil(time / step * (1 - 1e-12)) * step)


def _units(planned: "partial[DemonstrationPlan]", failures: int, times: np.ndarray) -> np.ndarray:
    units = np.full(times.size, np.nan)
    for at, time in enumerate(times):
        with suppress(InputError):  # too many to test
            units[at] = planned(failures, test_time=time).units
    return units


def _chart(planned: "partial[DemonstrationPlan]", plan: DemonstrationPlan, options: list[int], unit: str) -> go.Figure:
    reach = 3 ** (1 / max(plan.shape, 1.0))
    times = plan.test_time * np.geomspace(1 / reach, reach, 41)
    hover = "%{y:,} units for %{x:,.4~r}"
    traces = [
        theme.line(times, _units(planned, each, times), f"{counted(each, 'failure')} allowed", theme.colour(at), hover)
        for at, each in enumerate(options)
    ]
    marker = {"color": theme.RED, "size": 13, "symbol": "diamond"}
    here = go.Scatter(x=[plan.test_time], y=[plan.units], name="This plan", mode="markers", marker=marker)
    figure = theme.new_figure(
        f"Test time ({unit or 'as in the file'})", "Units to test", height=panels.TALL, yaxis_rangemode="tozero"
    )
    return figure.add_traces([*traces, here.update(hovertemplate=hover)])
