"""The choices on the report and validation screens."""

from typing import Literal

from pydantic import Field

from reliadash.schema import Schema

Topic = Literal["data", "fit", "trend", "system", "profit", "decisions"]


class ReportSettings(Schema):
    title: str = Field(default="", max_length=200)
    topics: tuple[Topic, ...] = ()  # none: those that the study has its own inputs for


class ValidationSettings(Schema):
    view: Literal["references", "weibull_epsilon", "extended_lomax", "tlew", "system"] = "references"
