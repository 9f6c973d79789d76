"""What each site's contract says, and the causes and parties that the user has given to losses."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field

from reliadash.names import label_key
from reliadash.schema import Schema

Text = Annotated[str, Field(max_length=1200)]
TERMS = ("guarantee", "rate", "cap", "year_starts", "excused")
MAX_RULINGS = 2000


class SiteTerms(Schema):
    """A term that is None is taken from the next source. With no `site`, the terms are every site's.

    Attributes
    ----------
    guarantee : float
        Of contract availability.
    rate, cap : float
        The damages for each kWh, and the most that is owed for a site and a period.
    year_starts : int
        The month in which the contract year starts.
    excused : tuple of str
        Causes, parties or components.
    """

    site: Text = ""
    guarantee: float | None = Field(default=None, ge=0.01, le=1)
    rate: float | None = Field(default=None, ge=0, le=1e6)
    cap: float | None = Field(default=None, ge=0, le=1e15)
    year_starts: int | None = Field(default=None, ge=1, le=12)
    excused: tuple[Text, ...] | None = Field(default=None, max_length=1000)

    def over(self, other: "SiteTerms") -> Self:
        return self.model_copy(update={name: getattr(other, name) for name in TERMS if getattr(self, name) is None})


class Ruling(Schema):
    """Gives a cause or a party to the losses that start from `since` to `until`. A blank condition fits all.

    `is_excused`, if it is not None, stands before what the contract says of their cause.
    """

    site: Text = ""
    unit: Text = ""
    since: datetime | None = None
    until: datetime | None = None
    if_cause: Text = ""
    cause: Text = ""
    party: Text = ""
    is_excused: bool | None = None


class Contracts(Schema):
    """What the user typed. For each field of a loss, the first ruling that fits wins."""

    every: SiteTerms = SiteTerms()
    sites: tuple[SiteTerms, ...] = Field(default=(), max_length=10_000)
    rulings: tuple[Ruling, ...] = Field(default=(), max_length=MAX_RULINGS)
    bills_rough_losses: bool = False

    def resolved(
        self, sites: Iterable[str], registered: Iterable[SiteTerms] = (), excused: tuple[str, ...] = ()
    ) -> dict[str, SiteTerms]:
        """A site's own typed terms come first, then those typed for every site, and then the register's.

        What is `excused` everywhere is added to each site's own.
        """
        typed, listed = ({label_key(each.site): each for each in group} for group in (self.sites, registered))
        blank, resolved = SiteTerms(), {}
        for site in sites:
            terms = typed.get(label_key(site), blank).over(self.every).over(listed.get(label_key(site), blank))
            resolved[site] = terms.model_copy(
                update={"excused": tuple(dict.fromkeys((*(terms.excused or ()), *excused)))}
            )
        return resolved


def attributed(losses: pd.DataFrame, rulings: Iterable[Ruling], terms: Mapping[str, SiteTerms]) -> pd.DataFrame:
    """The losses with the rulings' causes and parties, and with `is_excused`.

    A loss is excused if its site's terms name its cause, its party, its component, or its `work`, unless a ruling
    says otherwise.
    """
    rulings, losses = list(rulings), losses.copy()
    for field in ("cause", "party"):  # causes first, so that a party can follow from a cause that was itself ruled
        _rule(losses, field, [each for each in rulings if getattr(each, field)])
    is_excused = np.zeros(len(losses), bool)
    if any(each.excused for each in terms.values()):
        fields = [_keys(losses[name]) for name in ("cause", "party", "component", "work")]
        for name, rows in losses.groupby("asset").indices.items():
            excused = [label_key(each) for each in terms[name].excused or () if each.strip()]
            is_excused[rows] = np.logical_or.reduce([np.isin(keys[rows], excused) for keys in fields])
    losses["is_excused"] = is_excused
    _rule(losses, "is_excused", [each for each in rulings if each.is_excused is not None])
    return losses


def _rule(losses: pd.DataFrame, field: str, rulings: list[Ruling]) -> None:
    """Sets the field in place."""
    if not rulings:
        return
    site, unit, cause = (_keys(losses[name]) for name in ("asset", "unit", "cause"))
    start, is_open = losses["start"].to_numpy("M8[s]"), np.ones(len(losses), bool)
    for ruling in rulings:
        fits = is_open.copy()
        for keys, wanted in ((site, ruling.site), (unit, ruling.unit), (cause, ruling.if_cause)):
            fits &= keys == label_key(wanted) if wanted else True
        fits &= start >= np.datetime64(ruling.since.replace(tzinfo=None)) if ruling.since else True
        fits &= start <= np.datetime64(ruling.until.replace(tzinfo=None)) if ruling.until else True
        losses.loc[fits, field] = getattr(ruling, field)
        is_open &= ~fits


def _keys(names: pd.Series) -> np.ndarray:
    position, distinct = pd.factorize(names)
    return np.array([*map(label_key, distinct), ""], object)[position]
