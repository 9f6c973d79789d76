"""Evidence for the asset, the component and the unit. No column wins unless its values bear it out."""

import re

import numpy as np

from reliadash.reading.parse.units import fold, unit_named
from reliadash.reading.suggest.devices import sites_in_paths
from reliadash.reading.suggest.evidence.slots import ADVISED, ASKED, NEVER, OFFERED, SURE, Limit, Sign, Slot
from reliadash.reading.suggest.profiles import ColumnProfile
from reliadash.reading.suggest.survey import Survey, per_survey
from reliadash.reading.suggest.vocabulary import is_known
from reliadash.reading.suggest.words import sense_of, status_word, yes_or_no

_NOT_EQUIPMENT = (
    *("ticket", "status", "mode", "prose", "work_type", "cost", "count", "tally", "person", "context", "remedy"),
    *("message", "code", "duration", "year", "month", "day", "hour"),
)
_FEWEST_DEVICES = 4  # "Inverter 1" and "Inverter 2" may well be meant as two components


def _is_equipment(c: ColumnProfile) -> bool:
    """By its heading, unless its values are amounts, flags or units of time; or as a list of solar devices."""
    if not c.is_name or c.hint("component") == 2:
        return False
    if not c.hint("equipment"):
        return not c.hints("site", "message", "mode", "prose") and _numbers_devices(c)
    is_flag = c.is_flag and not c.hint("identifier")
    return not (
        (c.is_number and (c.is_quantity or is_flag or c.hints("duration", "tally", "measurement")))
        or (c.hints("yes_is_failure", "yes_is_a_stop") and c.distinct <= 2)
        or (c.hint("equipment") == 1 and c.share(unit_named) > 0.8)
        or (c.hint("kind_of") and c.hints("status", "time", "count", "context"))
    )


def _is_site(c: ColumnProfile) -> bool:
    if not c.is_name or not c.hint("site") or c.hints("kind_of", "duration", "capacity", "clock") or c.is_row_number:
        return False
    return c.share(lambda word: sense_of(word) in ("corrective", "preventive")) <= 0.5  # as under "Budget line"


@per_survey
def _site(s: Survey) -> ColumnProfile | None:
    sites = filter(_is_site, s.candidates("asset"))
    return max(
        sites, key=lambda c: (c.distinct > 1, c.repeats, c.hint("site") - c.hint("prose") / 2, c.filled), default=None
    )


def _numbers_devices(c: ColumnProfile) -> bool:
    if sum(device.is_numbered for device in c.devices) < _FEWEST_DEVICES:
        return False
    return c.share(lambda word: sense_of(word) in ("fault", "trouble", "corrective")) < 0.2  # "Inverter 3 tripped"


def _is_an_id(c: ColumnProfile) -> bool:
    words = fold(c.name).split()
    return len(words) > 1 and "id" in (words[0], words[-1])


def _is_a_code(c: ColumnProfile, s: Survey) -> bool:
    """Whether it maps one to one onto a column of messages, and so says what happened and not where."""
    others = (
        each for each in s.columns if each is not c and not (each.is_number or each.is_date) and each.distinct > 1
    )
    messages = (each for each in others if each.hints("message", "mode", "status") or each.share(sense_of) > 0.3)
    return any(each.follows_from(c) and c.follows_from(each) for each in messages)


def _is_a_series(c: ColumnProfile) -> bool:
    """As fleet numbers are, such as 8801 to 8812."""
    return c.is_number and bool(c.values.min() > 10 * np.ptp(c.values)) and not 1950 < c.values.min() < 2100


def could_name_equipment(c: ColumnProfile, s: Survey) -> bool:
    """Going by its values, whatever its heading."""
    is_id = c.hints("equipment", "site") and _is_an_id(c)  # a short log may name each asset once
    if not c.is_name or c.is_clock or not 1 < c.distinct <= (1 if is_id else 0.8) * c.filled:
        return False
    if c.hints("equipment", "site") and not c.hint("kind_of"):
        return True
    if c.hints(*_NOT_EQUIPMENT) or c.share(sense_of) > 0.5 or None not in yes_or_no(c.labels.names[:3]):
        return False
    if c.is_number:
        is_tally = re.match(r"(n|no|nr|num|number|nb)( of |$)|.*[et]s$", fold(c.name))
        is_measured = c.is_quantity or (c.hints("other_amount", "measurement", "other_time") and not _is_an_id(c))
        if is_tally or is_measured or (c.distinct > c.filled / 4 and not _is_a_series(c)):
            return False
    return not _is_a_code(c, s)


def _is_unnamed_identifier(c: ColumnProfile, s: Survey) -> bool:
    """Names that recur, under a heading that says nothing more."""
    is_id = fold(c.name).endswith("id")
    if not c.repeats or c.hints(*_NOT_EQUIPMENT, "other_time") or c.share(sense_of) > 0.5 or _is_a_code(c, s):
        return False
    if c.distinct > max(0.9 * c.filled, 20) and not is_id:  # a ticket's number
        return False
    are_sentences = c.share(lambda word: " " in word and not re.search(r"\d", word)) > 0.5
    # "No." and "Number" above small whole numbers are as often a tally or a place in a sequence.
    is_named = c.hint("identifier") and (not c.is_number or re.fullmatch(r"\w+ (number|num|no|nr)", fold(c.name)))
    is_headless = c.name.startswith("Column ") and not (c.is_flag or are_sentences)
    return bool(is_id or is_named or is_headless or (c.is_numbered and not c.is_number and not is_known(c.name)))


def _numbers_things_at_sites(c: ColumnProfile, s: Survey) -> bool:
    """IDs such as EL395 that each keep to one place, and recur there, are of the equipment there."""
    site = _site(s)
    if not site or not _is_an_id(c) or c.is_number or c.hints("component", "site", "group", "equipment"):
        return False
    is_nested = c.filled >= 3 * c.distinct > 4 * site.distinct > 4 and site.follows_from(c)
    return is_nested and c.is_numbered and could_name_equipment(c, s)


def _is_alarm_tag(c: ColumnProfile, s: Survey) -> bool:
    """In a control system's export, a tag names a signal, and several may be one machine's."""
    is_vague = re.fullmatch(r"tag( name)?|item|unit code", fold(c.name)) is not None
    return is_vague and c.filled > 3 * c.distinct > 6 and not _site(s) and _is_a_code(c, s)


def _recurs_across(equipment: ColumnProfile, site: ColumnProfile) -> bool:
    """Whether one name, such as INV-01, stands for different equipment at different sites.

    A long number is the equipment's own, wherever it is moved to, and so is a vehicle's name.
    """
    both = (equipment.labels.codes >= 0) & (site.labels.codes >= 0)
    pairs = set(zip(equipment.labels.codes[both], site.labels.codes[both], strict=True))
    is_recurring = len(pairs) > 1.3 * equipment.distinct and both.sum() >= 0.95 * equipment.filled
    return is_recurring and not equipment.hint("mobile") and equipment.share(re.compile(r"[1-9]\d{3}").search) < 0.5


def _has_devices(s: Survey) -> bool:
    unit = s.holder("unit")
    return bool(unit and unit.devices and not s.holder("component"))


def _names_kinds(c: ColumnProfile, s: Survey) -> bool:
    """Kinds of equipment recur from site to site. One machine's own name belongs to one site."""
    site = _site(s)
    if not site or c is site or s.is_fixed("asset") or not _is_equipment(c) or c.share(re.compile(r"\d").search) >= 0.2:
        return False
    numbers = (each for each in s.free() if each is not c and each.repeats and _is_equipment(each))
    if any(each.follows_from(c) and c.follows_from(each) for each in numbers):
        return False
    return not (c.filled >= 3 * c.distinct and site.follows_from(c)) or c.share_saying("component") > 0.4


def _is_headed_component(c: ColumnProfile) -> bool:
    is_other = (c.hint("identifier") and c.hints("equipment", "site")) or c.hints("status", "remedy") or c.is_number
    return c.hint("component") == 2 or bool(c.hint("component") and not (is_other or fold(c.name).startswith("part n")))


def _known_parts(c: ColumnProfile) -> float:
    known = c.share_saying("component")
    return known * (known > 0.4 and not c.hint("mode") and c.share(lambda word: word.lower() == "other") < known)


def _is_unit_of_component(c: ColumnProfile, s: Survey) -> bool:
    """Such as INV-07 at a site. A turbine at a wind farm is an asset instead, since its tickets are of many parts.

    Units that are numbered 1, 2, 3 within each component look the same, and are known by their kind being numerous.
    """
    component = s.holder("component")
    is_called_unit = re.fullmatch(r"unit( (id|no|nr|num|number|name|tag))?|unidade?|unite|einheit", fold(c.name))
    if (
        not component
        or not (is_called_unit or (_is_equipment(c) and not c.hints("kind_of")))
        or c.share(unit_named) > 0.5
    ):
        return False
    machines = (each for each in s.free() if each is not c and is_called_unit and _is_equipment(each))
    if (owner := s.holder("asset") or _site(s) or next(machines, None)) in (None, c):
        return False
    if is_called_unit and component.share_saying("numerous") > 0.5:
        return True
    rows = np.column_stack([each.labels.codes for each in (owner, c, component) if each])[c.labels.codes >= 0]
    units, places, placed_units = (len(np.unique(rows[:, part], axis=0)) for part in ([0, 1], [0, 2], [0, 1, 2]))
    has_repeats = units < len(rows) or component.distinct == 1 or component.share_saying("numerous") > 0.5
    return placed_units <= 1.05 * units and bool(is_called_unit or (placed_units > places and has_repeats))


def _names_what_failed(c: ColumnProfile, s: Survey) -> bool:
    is_status = c.share(status_word) > 0.3 or c.share(sense_of) > 0.3 or None not in yes_or_no(c.labels.names[:3])
    return c.hint("one_is_failed") > 0 and len(fold(c.name).split()) == 1 and not (c.hint("work_type") or is_status)


def _is_yes_or_no(c: ColumnProfile) -> bool:
    return c.distinct <= 2 and not c.is_number and None not in yes_or_no(c.labels.names)


COMPONENT = Slot(
    "component",
    "what failed",
    lambda c, s: (
        c.is_name and c.hint("status") < 2 and not c.hints("cost", "count", "tally", "duration") and not _has_devices(s)
    ),
    (
        Sign(
            1, "its heading says so", lambda c, s: _is_headed_component(c) * (2 + c.hint("component") - c.is_number / 2)
        ),
        Sign(1, "its values are kinds of equipment", lambda c, s: _known_parts(c) and 2 + 3 * _known_parts(c)),
        Sign(
            SURE,
            "its kinds of equipment recur from site to site",
            lambda c, s: not _known_parts(c) and _names_kinds(c, s),
        ),
        # Systems 1, 2 and 3 each have an age of their own, and so are assets.
        Sign(-9, "it numbers them", lambda c, s: _numbers_the_assets(c, s)),
        Sign(-9, "it only says yes or no", lambda c, s: _is_yes_or_no(c)),
    ),
)
FAILED_PART = Slot(
    "component",
    "what failed",
    lambda c, s: c.is_name and not (c.is_number or _has_devices(s) or _is_yes_or_no(c)),
    (Sign(SURE, "its heading says so", _names_what_failed),),
)
DEVICES = Slot(
    "unit",
    "a site’s devices",
    lambda c, s: c.devices and not s.is_fixed("component"),
    (
        Sign(
            SURE + 1,
            "it numbers the components",
            lambda c, s: _numbers_devices(c) and [each.column for each in COMPONENT.ranked(s)[:1]] == [c],
        ),
        Sign(
            SURE,
            "it has several kinds of solar device",
            lambda c, s: (
                (
                    _is_equipment(c)
                    and len({device.kind for device in c.devices} - {None}) > 1
                    and not any(_is_headed_component(each) or _known_parts(each) for each in s.free() if each.is_name)
                )
                * (1 + s.share_filled(c) / 10)
            ),
        ),
    ),
)
UNIT = Slot(
    "unit",
    "the unit that failed",
    lambda c, s: c.is_name and s.holder("component"),
    (
        Sign(SURE, "each name belongs to one component", _is_unit_of_component),
        Sign(
            SURE,
            "its names begin with their sites",  # such as the functional location "Elm Ridge-INV06"
            lambda c, s: (
                not s.is_fixed("asset") and _site(s) in (c, None) and c.devices and sites_in_paths(c.labels) is not None
            ),
        ),
        Sign(
            0.1, "it is headed as a unit", lambda c, s: fold(c.name).startswith("unit") and _is_unit_of_component(c, s)
        ),
    ),
)


def _numbers_the_assets(c: ColumnProfile, s: Survey) -> bool:
    is_alone = not any(_is_equipment(each) or _is_site(each) for each in s.free() if each is not c)
    return not s.is_dated and bool(c.hint("component")) and not c.hint("group") and c.is_numbered and is_alone


def _is_of_its_own_kind(c: ColumnProfile, s: Survey) -> bool:
    """Unlike the serial number of a unit."""
    unit = s.holder("unit")
    return not (unit and (unit.follows_from(c) or (unit.devices and not _site(s) and sites_in_paths(unit.labels))))


def _kind_of_name(c: ColumnProfile, s: Survey) -> float:
    """Equipment outweighs its site, and a site outweighs names of no stated kind. Any others are only offered."""
    if (_is_equipment(c) and not _has_devices(s)) or _numbers_the_assets(c, s):
        return (
            2.6
            + 0.4 * c.hint("equipment")
            + 0.2 * c.hint("identifier")
            - 0.3 * c.hint("prose")
            - 0.5 * c.hint("kind_of")
        )
    if _numbers_things_at_sites(c, s):
        return 2.8
    if _is_site(c):
        return 2.1 + 0.3 * (c.hint("site") == 2) - 0.05 * (c.hint("prose") + c.hint("bookkeeping") + (c.distinct == 1))
    if not _has_devices(s) and _is_of_its_own_kind(c, s) and _is_unnamed_identifier(c, s):
        is_number_at_a_site = c.is_number and _site(s)
        return (
            OFFERED
            if is_number_at_a_site
            else SURE + 0.02 * (c.hint("identifier") + _is_an_id(c) - c.is_number / 2 + 1)
        )
    is_offered = _is_of_its_own_kind(c, s) and could_name_equipment(c, s)
    return is_offered * (
        OFFERED
        + 0.1 * c.hints("equipment", "site")
        + 0.1 * _is_a_series(c)
        - 0.05 * c.is_number
        + min(c.distinct, 20) / 500
    )


ASSET = Slot(
    "asset",
    "the asset",
    lambda c, s: c.is_name and not (c.is_clock and not c.is_number) and _kind_of_name(c, s),
    (
        Sign(1, "its names recur", _kind_of_name),
        Sign(
            0.8,
            "it numbers solar devices",
            lambda c, s: (
                c.repeats and not c.hint("site") and not _has_devices(s) and _is_equipment(c) and _numbers_devices(c)
            ),
        ),
        Sign(-0.01, "it is a database’s key", lambda c, s: c.is_database_key * (21 if c.hint("identifier") else 1)),
        Sign(
            -1.5,
            "it is often blank",
            lambda c, s: (site := _site(s)) and site.repeats and s.share_filled(c) < 0.9 * s.share_filled(site),
        ),
        Sign(-0.4, "it is mostly blank", lambda c, s: _is_equipment(c) and s.share_filled(c) < 0.5),
        Sign(-0.5, "it numbers the rows", lambda c, s: _is_equipment(c) and c.is_row_number and c.filled > 5),
        Limit(
            ASKED,
            "no name in it recurs, so it may number the tickets",
            lambda c, s: s.is_dated and c.filled >= 20 and c.distinct >= 0.97 * c.filled,
        ),
        Limit(OFFERED, "each of its names is one message’s", _is_alarm_tag),
        Limit(NEVER, "it names who is responsible", lambda c, s: c.hint("party") and not c.hints("site", "equipment")),
    ),
    differs=lambda rival, held, s: not rival.follows_from(held) and rival.filled >= 1.5 * rival.distinct,
)
SITE = Slot(
    "asset",
    "the site of each asset",
    lambda c, s: c.is_name and (held := s.holder("asset")) and _is_equipment(held) and _recurs_across(held, c),
    (
        Sign(SURE, "the same names recur at each of its places", lambda c, s: c is _other_site(s)),
        Sign(
            ADVISED - 0.1,
            "the same devices recur at each of its values",  # every site has its own INV-01
            lambda c, s: (
                s.holders("asset")[0].devices
                and not (c.is_number or c.devices or c.hints("kind_of", "group"))
                and could_name_equipment(c, s)
            ),
        ),
        Limit(
            ASKED,
            "an ID that is at several locations may be of one asset that moves",
            lambda c, s: (
                fold(s.holders("asset")[0].name).endswith("id") and "location" in fold(c.name) and c.hint("site") == 1
            ),
        ),
    ),
    adds=True,
)


def _other_site(s: Survey) -> ColumnProfile | None:
    return site if (site := _site(s)) not in s.holders("asset") else None
