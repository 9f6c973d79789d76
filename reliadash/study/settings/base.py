"""What every part of a study has in common."""

from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from reliadash.errors import InputError, explain_validation


class Settings(BaseModel):
    """Frozen and hashable, so that a part of a study can key a cache and be shared between browser tabs."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def value(self, path: str) -> Any:
        """The value at a dotted path, such as "fit.confidence"."""
        found: Any = self
        for name in path.split("."):
            found = getattr(found, name)
        return found

    def changed(self, path: str, value: Any) -> Self:
        """A validated copy with another value at a dotted path."""
        name, _, rest = path.partition(".")
        if rest:
            value = getattr(self, name).changed(rest, value)
        try:
            return type(self)(**{**dict(self), name: value})
        except ValidationError as error:
            raise InputError(explain_validation(error)) from None
