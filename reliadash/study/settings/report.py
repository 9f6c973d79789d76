"""The choices on the report screen."""

from typing import Literal

from pydantic import Field

from reliadash.study.settings.base import Settings

Topic = Literal["data", "fit", "trend", "system", "profit", "decisions"]


class ReportSettings(Settings):
    title: str = Field(default="", max_length=200)
    topics: tuple[Topic, ...] = ()  # none: those that the study has its own inputs for
