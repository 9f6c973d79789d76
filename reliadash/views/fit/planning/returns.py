"""Is any shipment coming back more than the others?"""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from reliadash.formatting import counted, number, percent
from reliadash.life.analysis import Analysis
from reliadash.life.planning.returns import Triangle, bad_batches
from reliadash.reading.source import Source
from reliadash.views import panels, theme
from reliadash.views.blocks import Answer, Block, Chart, Headline, Note, Table
from reliadash.views.fit.cautions import data_cautions
from reliadash.views.fit.words import basis
from reliadash.views.wording import listed, short

_MOST_NUMBERED = 26  # cells along a side
_FULL_COLOUR = 4  # standard deviations


def returns_blocks(source: Source, triangle: Triangle, analysis: Analysis) -> Iterator[Block]:
    spent = analysis.cumulative_hazard(triangle.edges[1:]).estimate
    expected, bad = triangle.expected(np.exp(-np.append(0, spent))), bad_batches(triangle)
    returned, due = np.nansum(triangle.returns, axis=1), np.nansum(expected, axis=1)
    names = [short(triangle.shipments[at]) for at in bad]
    if len(bad) == 1 and math.isfinite(ratio := next(iter(bad.values()))):
        sentence = f"{names[0]} is a bad batch, with {number(ratio, 2)} times the others’ returns at the same ages."
    elif bad:
        sentence = f"{listed(names[:5])} had clearly more returns than the other shipments at the same ages."
    else:
        sentence = "No shipment has clearly more returns than the others at the same ages."
    figures = (
        Headline("Shipped", f"{triangle.shipped.sum():,.0f}", f"in {counted(len(returned), 'shipment')}"),
        Headline("Returned so far", f"{returned.sum():,.0f}", percent(returned.sum() / triangle.shipped.sum())),
        Headline(
            "Bad batches", f"{len(bad):,}", help="Among like shipments, one is named by chance under 1 time in 20."
        ),
    )
    limits = tuple(data_cautions(source, analysis.lives))
    yield Answer(sentence, figures, limits, basis(source, analysis), is_finding=bool(bad))
    yield Chart("Returns against those expected", _heatmap(triangle, expected))
    frame = pd.DataFrame({"Shipment": triangle.shipments, "Shipped": triangle.shipped.astype(int)})
    frame = frame.assign(Returned=returned.astype(int), Expected=due)
    yield Table("Returns by shipment", frame.assign(**{"Bad batch": frame.index.isin(bad)}))
    yield Note("The expected returns come from one fit to all the shipments, including any bad batch.", "method")


def triangle_table(triangle: Triangle) -> Table:
    ages = [number(edge) for edge in triangle.edges[1:]]
    frame = pd.DataFrame(triangle.returns, columns=ages).astype("Int64")
    frame.insert(0, "Shipped", triangle.shipped.astype(int))
    frame.insert(0, "Shipment", triangle.shipments)
    return Table("Returns by months in service, as read", frame)


def _heatmap(triangle: Triangle, expected: np.ndarray) -> go.Figure:
    """The colour is Freeman and Tukey's residual, which has about the same spread however few are expected."""
    returns = triangle.returns
    figure = theme.new_figure("Months in service", "Shipment", height=panels.TALL, yaxis_autorange="reversed")
    figure.add_heatmap(
        x=triangle.edges[1:],
        y=theme.labels(triangle.shipments),
        z=np.sqrt(returns) + np.sqrt(returns + 1) - np.sqrt(4 * expected + 1),
        text=np.where(np.isnan(returns), "", np.nan_to_num(returns).astype(int).astype(str)),
        texttemplate="%{text}" if max(returns.shape) <= _MOST_NUMBERED else "",
        customdata=expected,
        zmin=-_FULL_COLOUR,
        zmax=_FULL_COLOUR,
        colorscale=[(0, theme.BLUE), (0.35, "#E4ECF2"), (0.5, "#F2F2F2"), (0.65, "#F6E7DC"), (1, theme.LOSS)],
        colorbar={"tickvals": [-3, 0, 3], "ticktext": ["Far fewer", "As expected", "Far more"], "thickness": 14},
        xgap=1,
        ygap=1,
        hoverongaps=False,
        hovertemplate="%{y}, month %{x}: %{text} returned, %{customdata:,.2~r} expected<extra></extra>",
    )
    return figure.update_xaxes(showgrid=False).update_yaxes(showgrid=False, type="category")
