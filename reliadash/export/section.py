"""One topic's part of the report."""

from dataclasses import dataclass

import plotly.graph_objects as go

from reliadash.views.blocks import Answer, Table


@dataclass(frozen=True, eq=False)
class Section:
    """The report gathers each kind of part across sections: findings, charts, assumptions, row account, methods."""

    title: str
    answer: Answer
    charts: tuple[tuple[str, go.Figure], ...] = ()  # each with its caption
    tables: tuple[Table, ...] = ()
    assumptions: tuple[str, ...] = ()
    account: tuple[Table, ...] = ()  # what became of the file's rows
    methods: tuple[str, ...] = ()
