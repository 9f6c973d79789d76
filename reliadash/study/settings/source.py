"""The data file of a study, and the user's choices about how it is read."""

from typing import Literal

from pydantic import Field

from reliadash.records.choices import Choices
from reliadash.study.settings.base import Settings


class Source(Settings, Choices):
    """`content` is the file as uploaded; it is empty when nothing is loaded. `view` is the data screen's."""

    name: str = Field(default="", max_length=500)
    content: bytes = Field(default=b"", repr=False)
    is_example: bool = False
    view: Literal["components", "periods", "timeline", "assets"] = "components"
