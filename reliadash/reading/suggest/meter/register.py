"""What a register says that the meter and the guarantee need: inverters' ratings and dates, and sites' terms."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from reliadash.economics.statement.terms import SiteTerms
from reliadash.errors import InputError
from reliadash.meter.production import MeterProduction
from reliadash.meter.readings import Nameplate
from reliadash.meter.tickets import UnitNames
from reliadash.names import quoted, site_key
from reliadash.reading.parse.dates import month_named, parse_dates
from reliadash.reading.parse.numbers import parse_numbers
from reliadash.reading.parse.units import fold
from reliadash.reading.parse.values import is_date
from reliadash.reading.table.table import Table

_HEADINGS = {
    "rating": r"\b(rating|rated|nominal|capacity|size|nennleistung|leistung|potencia|[km]?w ?(p|ac|dc)?|k?va)\b",
    "commissioned": r"commission|\bcod\b|inbetriebnahme|in service|energi[sz]|install\w* date",
    "retired": r"decommission|retire|out of service|left service",
    "guarantee": r"guarant|garanti|availability target|target availability",
    "rate": r"\b(lds?|damages?|penalty)\b.*\b(rate|per|[km] ?wh)\b",
    "tariff": r"tariff|\bppa (price|rate)|energy price",
    "cap": r"\bcap\b",
    "year_starts": r"contract (year|start|anniversary)|year start",
    "excused": r"excus|exclusions",
}
_A_COUNT = re.compile(r"\b((no|nr|number) of|count|qty|quantity|anzahl|inverters|transformers|combiners)\b")
CONTRACT_FACTS = ("guarantee", "rate", "cap", "tariff", "year_starts", "excused")


@dataclass(frozen=True, eq=False)
class MeterRegister:
    """Its rows are found by the names that the meter data and the log use, so no heading need say what they are."""

    name: str
    table: Table

    @cached_property
    def headings(self) -> dict[str, str]:
        """For each fact that the register has, its column."""
        found: dict[str, str] = {}
        for fact, pattern in reversed(_HEADINGS.items()):
            named = [
                name for name in self.table.columns if re.search(pattern, fold(name)) and name not in found.values()
            ]
            if fact in ("rating", "guarantee", "rate", "tariff", "cap"):
                named = [name for name in named if np.isfinite(self._numbers(name)).any()]
            named = [name for name in named if fact != "cap" or "%" not in name + "".join(self._cells[name])]
            if named:
                found[fact] = max(named, key=lambda name: "ac" in fold(name).split() or "kwac" in name.lower())
        return found

    def nameplates(self, site: str, units: Sequence[str]) -> dict[str, Nameplate]:
        """For those of a site's units that it lists. A register of sites gives every unit its site's dates."""
        rows, listed = self._rows_of(site), self._units_listed(site, units)
        ratings, commissioned, retired = self._ratings, self._dates("commissioned"), self._dates("retired")
        if listed:
            return {unit: Nameplate(ratings[row], commissioned[row], retired[row]) for row, unit in listed.items()}
        if len(rows) == 1:
            return dict.fromkeys(units, Nameplate(np.nan, commissioned[rows[0]], retired[rows[0]]))
        return {}

    def lists_units_of(self, production: MeterProduction) -> bool:
        """Whether it is a register of these inverters, and not one of sites."""
        return any(
            len(self._units_listed(name, list(site.units.index))) > len(self._rows_of(name) or self.table.lines) / 2
            for name, site in list(production.by_name.items())[:20]
        )

    def _rows_of(self, site: str) -> list[int]:
        return next((rows for keys in self._keys.values() if site and (rows := keys.get(site_key(site)))), [])

    def _units_listed(self, site: str, units: Sequence[str]) -> dict[int, str]:
        """The unit on each row of a site, or of the whole register if it does not name the site."""
        names, rows = UnitNames(units), self._rows_of(site) or range(len(self.table.lines))

        def listed_in(heading: str) -> dict[int, str]:
            # Bare numbers name units only where they tell several rows apart. A site's "16" is a count of inverters.
            cells = self._cells[heading]
            are_names = 1 < len(rows) == len({cells[row] for row in rows}) and not _A_COUNT.search(fold(heading))
            found = ((row, names.find(cells[row])) for row in rows if are_names or not cells[row].isdecimal())
            return {row: unit for row, unit in found if unit}

        columns = (name for name in self._cells if name not in self.headings.values())
        return max(map(listed_in, columns), key=lambda listed: len(set(listed.values())), default={})

    def is_dated(self, heading: str) -> bool:
        return sum(map(is_date, cells := self._cells[heading][:50])) > len(cells) / 2

    def lists_any(self, sites: Collection[str]) -> bool:
        return any(site_key(site) in keys for keys in self._keys.values() for site in sites if site)

    def terms(self, sites: Collection[str]) -> tuple[list[SiteTerms], dict[str, float]]:
        """The contract terms of the sites that it lists, and their tariffs per kWh."""
        keys = max(self._keys.values(), key=lambda keys: sum(site_key(site) in keys for site in sites))
        rows = {site: keys[site_key(site)][0] for site in sites if site and site_key(site) in keys}
        rows = rows or ({"": 0} if list(sites) == [""] and self._has_one_set_of_terms() else {})
        guarantees, months = self._of("guarantee"), self._months()
        columns = {
            "guarantee": np.where(guarantees > 1, guarantees / 100, guarantees),
            "rate": self._per_kwh("rate"),
            "cap": self._of("cap"),
        }
        excused, terms, tariffs = self._cells.get(self.headings.get("excused", "")), [], self._per_kwh("tariff")
        for site, row in rows.items():
            given: dict[str, object] = {
                name: float(each[row]) for name, each in columns.items() if np.isfinite(each[row])
            }
            if excused and excused[row]:
                given["excused"] = tuple(filter(None, map(str.strip, re.split("[;,|]", excused[row]))))
            try:
                terms.append(SiteTerms(site=site).updated(**given, year_starts=months[row] or None))
            except InputError as error:
                raise InputError(f"{self.name}, line {self.table.lines[row]} ({quoted(site)}): {error}") from None
        return terms, {site: float(tariffs[row]) for site, row in rows.items() if tariffs[row] > 0}

    def _has_one_set_of_terms(self) -> bool:
        """Only then do they hold for a site that has no name."""
        stated = (self.headings[fact] for fact in CONTRACT_FACTS if fact in self.headings)
        return all(len(set(self._cells[name])) == 1 for name in stated)

    @cached_property
    def _cells(self) -> dict[str, list[str]]:
        return {name: cells.to_pylist() for name, cells in self.table.columns.items()}

    @cached_property
    def _keys(self) -> dict[str, dict[str, list[int]]]:
        """For each column, the rows that hold each name."""
        keys: dict[str, dict[str, list[int]]] = {name: {} for name in self._cells}
        for name, cells in self._cells.items():
            for row, cell in enumerate(cells):
                keys[name].setdefault(site_key(cell), []).append(row)
        return keys

    @cached_property
    def _ratings(self) -> np.ndarray:
        """In kW. Only their ratios to each other size a unit."""
        heading = self.headings.get("rating", "").lower()
        scale = 1e3 if re.search(r"\bm(w|va)", heading) else 1e-3 if re.search(r"[(\[ _]w(p|ac)?\b", heading) else 1
        return self._of("rating") * scale

    def _numbers(self, heading: str) -> np.ndarray:
        cells = self.table.columns[heading]
        numbers = parse_numbers(pc.replace_substring_regex(cells, r"(?i)\s*k(w|va) ?(p|ac|dc)?$", ""))
        marks = numbers.certain_marks()
        return numbers.with_decimal_mark(
            marks.pop() if len(marks) == 1 else "," if self.table.separator == ";" else "."
        )

    def _of(self, fact: str) -> np.ndarray:
        return self._numbers(self.headings[fact]) if fact in self.headings else np.full(len(self.table.lines), np.nan)

    def _per_kwh(self, fact: str) -> np.ndarray:
        heading = self.headings.get(fact, "").lower()
        return self._of(fact) * (
            1e-3 if "mwh" in heading else 0.01 if re.search(r"\b(cents?|ct|c|p)\b|¢", heading) else 1
        )

    def _dates(self, fact: str) -> list[np.datetime64 | None]:
        if fact not in self.headings:
            return [None] * len(self.table.lines)
        dates = parse_dates(self.table.columns[self.headings[fact]])
        by_day, by_month = dates.moments("day-first"), dates.moments("month-first")
        # Where either order reads every date, only the dates on which the two agree are known.
        unread = np.isnan(by_day).sum() - np.isnan(by_month).sum()
        is_european = self.table.separator == ";" or any("." in cell[:3] for cell in self._cells[self.headings[fact]])
        moments = (
            by_month
            if unread > 0
            else by_day
            if unread or is_european
            else np.where(by_day == by_month, by_day, np.nan)
        )
        return [None if np.isnan(each) else np.datetime64(int(each), "s") for each in moments]

    def _months(self) -> list[int]:
        cells = self._cells.get(self.headings.get("year_starts", ""), [""] * len(self.table.lines))
        return [
            int(day.astype("M8[M]").astype(int)) % 12 + 1
            if day
            else int(cell)
            if cell.isdecimal()
            else month_named(cell)
            for day, cell in zip(self._dates("year_starts"), cells, strict=True)
        ]


def registered_terms(
    registers: Sequence[MeterRegister], sites: Collection[str]
) -> tuple[list[SiteTerms], dict[str, float]]:
    """Each site's terms and tariff, from the first register that gives them."""
    terms: dict[str, SiteTerms] = {}
    tariffs: dict[str, float] = {}
    for register in registers:
        listed, prices = register.terms(sites)
        terms |= {each.site: terms.get(each.site, each).over(each) for each in listed}
        tariffs = prices | tariffs
    return list(terms.values()), tariffs
