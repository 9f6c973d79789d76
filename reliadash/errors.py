"""The one exception that users are meant to read."""

import re

from pydantic import ValidationError


class InputError(ValueError):
    """Input that cannot be used. The message is plain text that names the cause and what to do."""


def explain_validation(error: ValidationError) -> str:
    """The first few faults that pydantic found, each with its field; list positions count from 1."""
    faults = []
    for fault in error.errors(include_url=False)[:3]:
        field = " > ".join(f"row {part + 1}" if isinstance(part, int) else str(part) for part in fault["loc"])
        message = fault["msg"].removeprefix("Value error, ").rstrip(".")
        message = "there is no such key here" if fault["type"] == "extra_forbidden" else message
        message = re.sub(r"0\.0{9,}\d+|\b\d{20,}", lambda figure: f"{float(figure[0]):g}", message)
        faults.append(f"{field}: {message}" if field else message)
    return "; ".join(faults) + "."


class MissingInput(InputError):
    """Nothing is wrong, but a question cannot be answered from what was given. The message says what is needed."""

    def __init__(self, fact: str, action: str = "") -> None:
        """A report prints the fact. The action is for a user of the app."""
        super().__init__(f"{fact} {action}".strip())
        self.fact, self.action = fact, action
