"""The choices on the report screen."""

from pydantic import Field

from reliadash.schema import Schema


class ReportSettings(Schema):
    title: str = Field(default="", max_length=200)
    topics: tuple[str, ...] = Field(default=(), max_length=50)  # names of screens; none: all that have an answer
