"""The choices on the trend screen."""

from typing import Literal

from pydantic import Field

from reliadash.schema import Schema


class TrendSettings(Schema):
    """With no `component`, or one that the log does not have, the screen shows the one that fails most."""

    component: str | None = None
    clock: Literal["age", "calendar"] = "age"
    confidence: float = Field(default=0.95, ge=0.5, le=0.999)
