"""Which columns of a log name the asset, the component and the unit. No column wins unless its values bear it out."""

import re
from functools import partial

import numpy as np

from reliadash.names import quoted
from reliadash.reading.doubts import Answer, Doubt, with_role
from reliadash.reading.parse.units import fold, unit_named
from reliadash.reading.roles.devices import sites_in_paths
from reliadash.reading.roles.profiles import Assignment, ColumnProfile
from reliadash.reading.roles.words import sense_of, status_word, yes_or_no
from reliadash.reading.vocabulary import is_known, is_word

_NOT_EQUIPMENT = (
    *("status", "mode", "prose", "work_type", "cost", "count", "tally", "person", "context", "remedy"),
    *("message", "code", "duration", "year", "month", "day", "hour", "other_time"),
)
_FEWEST_DEVICES = 4  # "Inverter 1" and "Inverter 2" may well be meant as two components


def assign_equipment(roles: Assignment) -> None:
    roles.give("component", _component_score)
    if _assign_devices(roles):
        roles.give("asset", _site_score)
        return
    if not roles.is_fixed("asset") and (owner := roles.best(_site_score)):
        # Beside a site, a column such as "Equipment" that holds kinds and not numbers names components.
        roles.give("component", lambda column: _names_kinds(column, owner, roles) * _equipment_score(column))
    if component := roles.holder("component"):
        roles.give("unit", partial(_unit_score, component=component, roles=roles))
    if roles.is_fixed("asset"):
        return
    equipment, site = roles.best(_equipment_score), roles.best(_site_score)
    place = site or equipment
    if component and place and place.devices and not roles.holder("unit") and sites_in_paths(place.labels):
        roles.roles[place.name] = "unit"  # such as the functional location "Elm Ridge-INV06"
        return
    if equipment and not site and _is_alarm_tag(equipment, roles):
        return
    if equipment and site and equipment is not site and _recurs_across(equipment, site):
        roles.roles |= {site.name: "asset", equipment.name: "asset"}
        _doubt_moves(roles, equipment, site)
    roles.give("asset", lambda column: _equipment_score(column) * (not site or column.filled >= 0.9 * site.filled))
    roles.give("asset", lambda column: _numbers_things_at(column, site, roles))
    roles.give("asset", _site_score)
    roles.give("asset", lambda column: _identifier_score(column, roles))
    roles.give("component", _names_what_failed)


def _assign_devices(roles: Assignment) -> bool:
    """Inverters, trackers and meters in one column are the units of a site, and not so many assets of one kind."""
    component = roles.holder("component")
    if roles.is_fixed("component"):
        return False
    if unit := roles.holder("unit"):
        return not component and bool(unit.devices)
    if component:
        if _numbers_devices(component):
            roles.roles[component.name] = "unit"
    else:
        roles.give("unit", lambda column: _equipment_score(column) and _has_several_kinds(column) * column.filled)
    return roles.holder("unit") is not None


def _numbers_devices(column: ColumnProfile) -> bool:
    if sum(device.is_numbered for device in column.devices) < _FEWEST_DEVICES:
        return False
    return column.share(lambda word: sense_of(word) in ("fault", "trouble", "corrective")) < 0.2  # "Inverter 3 tripped"


def _has_several_kinds(column: ColumnProfile) -> bool:
    return len({device.kind for device in column.devices} - {None}) > 1


def _numbers_things_at(column: ColumnProfile, site: ColumnProfile | None, roles: Assignment) -> bool:
    """IDs such as EL395 that each keep to one place, and recur there, are of the equipment there."""
    if not site or not _is_an_id(column) or column.is_number or column.hints("component", "site", "group"):
        return False
    is_nested = column.filled >= 3 * column.distinct > 4 * site.distinct > 4 and site.follows_from(column)
    return is_nested and column.is_numbered and column in name_columns(roles.free())


def _doubt_moves(roles: Assignment, equipment: ColumnProfile, place: ColumnProfile) -> None:
    """An ID is mostly unique, so one that is at several locations may be of something that moves."""
    if fold(equipment.name).endswith("id") and "location" in fold(place.name) and place.hint("site") == 1:
        finding = (
            f"The same name in {quoted(equipment.name)} has several places in {quoted(place.name)}, and was read as a "
            "different asset at each."
        )
        other = Answer("No, it is one asset", {"roles": ((equipment.name, "asset"), (place.name, "unused"))})
        roles.doubts.append(Doubt("moves", place.name, finding, "Are they different?", "Yes", (other,)))


def doubt_single_asset(roles: Assignment) -> None:
    """With no column for the asset, the log is one asset's, unless a column that was left over could name several."""
    if asset := roles.holder("asset"):
        _doubt_place_as_asset(roles, asset)
        _doubt_site_unused(roles, asset)
        return
    unit = roles.holder("unit")  # its serial number is no asset either
    if not (candidates := [each for each in name_columns(roles.free()) if not (unit and unit.follows_from(each))][:3]):
        roles.notes.append("No column names an asset, so the log was read as that of one asset.")
        return
    name = candidates[0].name
    finding = f"The log was read as that of one asset, but {quoted(name)} holds {candidates[0].distinct} names."
    answers = tuple(with_role(f"Yes, {quoted(column.name)}", column.name, "asset") for column in candidates)
    roles.doubts.append(Doubt("one asset", name, finding, "Does it name the assets?", "No, it is one asset", answers))


def _doubt_place_as_asset(roles: Assignment, place: ColumnProfile) -> None:
    """A place was taken for want of a known word for equipment, while another column numbers things of some kind."""
    if roles.is_fixed("asset") or roles.holder("unit") or any(map(_equipment_score, roles.holders("asset"))):
        return
    for column in name_columns(roles.free()) if _site_score(place) else ():
        is_numbering = (_is_an_id(column) and not column.is_number) or _looks_like_tags(column)
        is_numbering &= not column.hints("component", "site", "group")
        if is_numbering and column.filled >= 2 * column.distinct and not column.follows_from(place):
            finding = f"The assets were taken from {quoted(place.name)}, but {quoted(column.name)} holds names too."
            other = Answer(quoted(column.name), {"roles": ((column.name, "asset"), (place.name, "unused"))})
            question = "Which names the equipment that failed?"
            roles.doubts.append(Doubt("place", column.name, finding, question, quoted(place.name), (other,)))
            return


def _doubt_site_unused(roles: Assignment, devices: ColumnProfile) -> None:
    """Every site has its own INV-01."""
    if roles.is_fixed("asset") or len(roles.holders("asset")) > 1 or not devices.devices:
        return
    for column in name_columns(roles.free()):
        is_other = column.is_number or column.devices or column.hints("kind_of", "group")
        if not is_other and _recurs_across(devices, column):
            finding = f"Each name in {quoted(devices.name)} was read as one asset, whatever {quoted(column.name)} says."
            other = Answer("Yes", {"roles": ((column.name, "asset"), (devices.name, "unit"))})
            roles.doubts.append(Doubt("site", column.name, finding, "Does that name the sites?", "No", (other,)))
            return


def name_columns(columns: list[ColumnProfile]) -> list[ColumnProfile]:
    """Those that could name equipment, going by their values; the likeliest first."""

    def is_plausible(column: ColumnProfile) -> bool:
        # A short log may name each asset once, so such a header needs no repeats.
        is_id = column.hints("equipment", "site") and _is_an_id(column)
        if not column.is_name or column.is_clock or not 1 < column.distinct <= (1 if is_id else 0.8) * column.filled:
            return False
        if column.hints("equipment", "site") and not column.hint("kind_of"):
            return True
        if column.is_number and re.match(r"(n|no|nr|num|number|nb)( of |$)|.*[et]s$", fold(column.name)):  # a tally
            return False
        is_telling = column.share(sense_of) > 0.5 or None not in yes_or_no(column.labels.names[:3])
        is_measured = column.is_quantity or (column.hints("other_amount", "measurement") and not _is_an_id(column))
        is_amount = column.is_number and (column.distinct > column.filled / 4 or is_measured)
        return not (column.hints("ticket", *_NOT_EQUIPMENT) or is_telling or is_amount or _is_a_code(column, columns))

    plausible = filter(is_plausible, columns)
    return sorted(
        plausible,
        key=lambda column: (not column.hints("equipment", "site"), column.is_number, -min(column.distinct, 20)),
    )


def _is_an_id(column: ColumnProfile) -> bool:
    words = fold(column.name).split()
    return len(words) > 1 and "id" in (words[0], words[-1])


def _has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))


def _component_score(column: ColumnProfile) -> float:
    if not column.is_name or column.hint("status") == 2 or column.hints("cost", "count", "tally", "duration"):
        return 0
    known = column.share(lambda word: is_word(word, "component"))
    named = column.hint("component")
    if named == 1 and column.hint("identifier") and column.hints("equipment", "site"):
        named = 0
    if named == 1 and (column.hints("status", "remedy") or column.is_number or fold(column.name).startswith("part n")):
        named = 0
    is_named_well = (
        known > 0.4 and not column.hint("mode") and column.share(lambda word: word.lower() == "other") < known
    )
    return named * (1 - column.is_number / 4) + 3 * known * is_named_well


def _equipment_score(column: ColumnProfile) -> float:
    if not column.is_name or column.hint("component") == 2:
        return 0
    if not column.hint("equipment"):
        return 2 * (not column.hints("site", "message", "mode", "prose") and _numbers_devices(column))
    is_flag = column.is_flag and not column.hint("identifier")
    if column.is_number and (column.is_quantity or is_flag or column.hints("duration", "tally", "measurement")):
        return 0
    if column.hint("yes_is_failure") + column.hint("yes_is_a_stop") and column.distinct <= 2:
        return 0
    if column.hint("equipment") == 1 and column.share(unit_named) > 0.8:  # the unit of a duration
        return 0
    demerit = 1.5 * column.hint("prose") + 2.5 * column.hint("kind_of") + 2 * (column.filled < len(column.sample) / 2)
    demerit += 2 * (column.is_row_number and column.filled > 5)
    is_attribute = column.hint("kind_of") and column.hints("status", "time", "count", "context")
    merit = (
        2 * column.hint("equipment")
        + column.hint("identifier")
        + 4 * (not column.hint("site") and column.repeats and _numbers_devices(column))
    )
    return 0 if is_attribute else max(merit - demerit, 0.1)


def _site_score(column: ColumnProfile) -> float:
    if not column.is_name or not column.hint("site") or column.hints("kind_of", "duration", "capacity", "clock"):
        return 0
    if column.share(lambda word: sense_of(word) in ("corrective", "preventive")) > 0.5:  # as under "Budget line"
        return 0
    if column.is_number and column.is_row_number:  # "Line" may be the line of the file
        return 0
    demerit = (column.hint("prose") + column.hint("bookkeeping") + 1 - column.filled / len(column.sample)) / 2
    return max(column.hint("site") + 2 * (column.distinct > 1) - demerit, 0.1)


def _names_kinds(column: ColumnProfile, site: ColumnProfile, roles: Assignment) -> bool:
    """Kinds of equipment recur from site to site. One machine's own name belongs to one site."""
    if column is site or not _equipment_score(column) or column.share(_has_digit) >= 0.2:
        return False
    numbers = [
        other for other in roles.free() if other is not column and other.repeats and _equipment_score(other) >= 2
    ]
    if any(other.follows_from(column) and column.follows_from(other) for other in numbers):
        return False
    is_own_name = column.filled >= 3 * column.distinct and site.follows_from(column)
    return not is_own_name or column.share(lambda word: is_word(word, "component")) > 0.4


def _identifier_score(column: ColumnProfile, roles: Assignment) -> float:
    """A column of names that recur, under a header that says nothing more."""
    if not column.is_name or not column.repeats or column.is_clock or column.hints("ticket", *_NOT_EQUIPMENT):
        return 0
    if _is_a_code(column, roles.columns) or column.share(sense_of) > 0.5:
        return 0
    if column.distinct > max(0.9 * column.filled, 20) and not fold(column.name).endswith("id"):  # a ticket's number
        return 0
    are_sentences = column.share(lambda word: " " in word and not _has_digit(word)) > 0.5
    is_headless = (
        column.name.startswith("Column ") * (1 - column.is_number / 2) * (not (column.is_flag or are_sentences))
    )
    is_id = fold(column.name).endswith("id")
    # "No." and "Number" above small whole numbers are as often a tally or a place in a sequence.
    is_numbered = re.fullmatch(r"\w+ (number|num|no|nr)", fold(column.name)) is not None
    is_named = 2 * column.hint("identifier") * (is_id or is_numbered or not column.is_number) + is_id
    return is_named + is_headless + _looks_like_tags(column)


def _looks_like_tags(column: ColumnProfile) -> bool:
    return not column.is_number and column.is_numbered and not is_known(column.name)


def _is_a_code(column: ColumnProfile, columns: list[ColumnProfile]) -> bool:
    """Whether it maps one to one onto a column of messages, and so says what happened and not where."""
    for other in columns:
        if other is not column and not (other.is_number or other.is_date) and other.distinct > 1:
            is_message = other.hints("message", "mode", "status") or other.share(sense_of) > 0.3
            if is_message and other.follows_from(column) and column.follows_from(other):
                return True
    return False


def _is_alarm_tag(column: ColumnProfile, roles: Assignment) -> bool:
    """In a control system's export, a tag names a signal, and several may be one machine's."""
    is_recurring = column.filled > 3 * column.distinct > 6
    is_vague = re.fullmatch(r"tag( name)?|item|unit code", fold(column.name)) is not None
    return is_vague and is_recurring and _is_a_code(column, roles.columns)


def _names_what_failed(column: ColumnProfile) -> bool:
    is_status = column.share(status_word) > 0.3 or column.share(sense_of) > 0.3 or column.is_number
    is_flag = None not in yes_or_no(column.labels.names[:3])
    is_named = column.hint("one_is_failed") > 0 and len(fold(column.name).split()) == 1 and not column.hint("work_type")
    return column.is_name and is_named and not (is_status or is_flag)


def _recurs_across(equipment: ColumnProfile, site: ColumnProfile) -> bool:
    """Whether one name, such as INV-01, stands for different equipment at different sites.

    A long number is the equipment's own, wherever it is moved to, and so is a vehicle's name.
    """
    both = (equipment.labels.codes >= 0) & (site.labels.codes >= 0)
    pairs = set(zip(equipment.labels.codes[both], site.labels.codes[both], strict=True))
    is_recurring = len(pairs) > 1.3 * equipment.distinct and both.sum() >= 0.95 * equipment.filled
    return is_recurring and not equipment.hint("mobile") and equipment.share(re.compile(r"[1-9]\d{3}").search) < 0.5


def _unit_score(column: ColumnProfile, component: ColumnProfile, roles: Assignment) -> float:
    """How well a column names one of an asset's several units of a component, such as INV-07 at a site.

    A turbine at a wind farm is no unit but an asset, since its tickets are of many components. Units that are
    numbered 1, 2, 3 within each component look the same, and are known by their components being numerous.
    """
    is_called_unit = bool(
        re.fullmatch(r"unit( (id|no|nr|num|number|name|tag))?|unidade?|unite|einheit", fold(column.name))
    )
    if not column.is_name or not (is_called_unit or _equipment_score(column) >= 2) or column.share(unit_named) > 0.5:
        return 0
    others = [other for other in roles.free() if other is not column]
    owner = roles.holder("asset") or max(others, key=_site_score, default=None)
    if owner is None or not (roles.holder("asset") or _site_score(owner)):
        owner = max(others, key=_equipment_score, default=None) if is_called_unit else None
        if owner is None or not _equipment_score(owner):
            return 0
    is_counted = any(count > 1 for _, count in roles.choices.units_per_asset)
    if is_called_unit and (is_counted or component.share(lambda word: is_word(word, "numerous")) > 0.5):
        return 2
    named = column.labels.codes >= 0
    rows = np.column_stack([each.labels.codes for each in (owner, column, component)])[named]
    units, places = (len(np.unique(rows[:, pair], axis=0)) for pair in ([0, 1], [0, 2]))
    placed_units = len(np.unique(rows, axis=0))
    if placed_units > 1.05 * units:
        return 0
    has_repeats = units < len(rows) or component.distinct == 1 or is_counted
    return 2 if is_called_unit else placed_units > places and has_repeats
