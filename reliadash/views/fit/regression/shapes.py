"""What changes the life, where a factor's levels differ in shape: each level is fitted separately."""

from collections.abc import Iterator

import pandas as pd

from reliadash.formatting import number
from reliadash.life.analysis import Analysis
from reliadash.life.averaging.condition import level_shapes, summary_at
from reliadash.life.averaging.summary import Summary
from reliadash.life.averaging.verdict import shape_verdict
from reliadash.life.regression.shapes import ShapeSplit
from reliadash.names import quoted
from reliadash.reading.source import Source
from reliadash.views.blocks import Answer, Block, Chart, Headline, Note, Table
from reliadash.views.fit.cautions import cautions
from reliadash.views.fit.regression.covariate_charts import separate_lines
from reliadash.views.fit.words import (
    AGES,
    Vocabulary,
    basis,
    between,
    chance_in_words,
    condition_in_words,
    value_in_words,
    vocabulary,
    with_unit,
)
from reliadash.views.wording import short

_VERDICTS = {"wear_out": "wear out", "early_failures": "fail early", "constant": "fail at random"}


def ends_of(split: ShapeSplit) -> list[float | str]:
    """The flattest level and the steepest."""
    shapes = level_shapes(split)
    return [pick(shapes, key=lambda level: shapes[level].estimate) for pick in (min, max)]


def split_sentence(split: ShapeSplit, words: Vocabulary) -> str:
    shapes, (flat, steep) = level_shapes(split), ends_of(split)
    first, second = (_VERDICTS.get(shape_verdict(shapes[level])) for level in (flat, steep))
    opening = f"The shape differs with {quoted(short(split.term.column))}: units of {value_in_words(steep)}"
    if words is not AGES or first == second or not second:
        return f"{opening} are more alike in {words.noun} than those of {value_in_words(flat)}."
    return f"{opening} {second}, and those of {value_in_words(flat)} {first or 'may not'}."


def split_blocks(source: Source, analysis: Analysis, split: ShapeSplit) -> Iterator[Block]:
    regression, words, column = analysis.regression, vocabulary(analysis.lives), split.term.column
    assert regression is not None
    summaries = {level: summary_at(regression, analysis.condition | {column: level}) for level in split.parts}
    figures = tuple(each for level in ends_of(split) for each in _headlines(analysis, level, summaries[level]))
    whole = basis(source, analysis, regression.design.data)
    yield Answer(split_sentence(split, words), figures, cautions(source, analysis), whole)
    yield Chart("Probability plot by level", separate_lines(analysis, split, summaries))
    yield _table(analysis, column, summaries)
    others = {name: value for name, value in analysis.condition.items() if name != column}
    yield Note(
        f"The levels do not share one shape ({chance_in_words(split.p_value)}), so no single ratio compares them. "
        f"Each is fitted separately{f', at {condition_in_words(others)}' if others else ''}.",
        "method",
    )


def _headlines(analysis: Analysis, level: float | str, summary: Summary) -> Iterator[Headline]:
    words, name = vocabulary(analysis.lives), value_in_words(level)
    share, label, help_text = words.quantiles[0]
    if life := summary.life(share):
        yield Headline(f"{label}, {name}", with_unit(life.estimate, analysis.lives.unit), between(life), help_text)
    else:
        yield Headline(f"{label}, {name}", "Not known", "beyond the data", help_text)
    if shape := summary.shape:
        yield Headline(f"{words.shape}, {name}", number(shape.estimate), between(shape), words.shape_help)


def _table(analysis: Analysis, column: str, summaries: dict[float | str, Summary]) -> Table:
    rows = [
        (value_in_words(level), name, figure.estimate, figure.lower, figure.upper)
        for level, each in summaries.items()
        for name, figure in (("B10", each.b10), ("Median", each.median), (vocabulary(analysis.lives).shape, each.shape))
        if figure
    ]
    numbers = ["Estimate", "Lower", "Upper"]
    frame = pd.DataFrame(rows, columns=["Level", "Figure", *numbers]).astype(dict.fromkeys(numbers, float))
    return Table(f"Each {short(column)} separately", frame)
