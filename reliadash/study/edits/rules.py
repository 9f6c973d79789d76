"""Adding rules to a recipe, changing them, and editing single tickets."""

from collections.abc import Mapping, Sequence

from pydantic import ValidationError

from reliadash.errors import InputError, explain_validation
from reliadash.names import label_key
from reliadash.reading.apply.logs.edits import edit_of
from reliadash.reading.apply.logs.times import read_times
from reliadash.reading.apply.logs.work import WORK_NAMES
from reliadash.reading.coding import with_suggested
from reliadash.reading.exchange import checked_rules, rules_in
from reliadash.reading.recipe.rules import BLANK, Rule, RuleField, join_values
from reliadash.reading.resolve import resolved
from reliadash.reading.source import Source, recipe_of
from reliadash.study.edits.reading import corrected, with_rules


def with_accepted(source: Source, rules: Sequence[Rule]) -> Source:
    """They stand after the rules that are there. The first parts that a log names may show that it is solar."""
    recipe = recipe_of(source)
    is_unnamed = not recipe.heading("component") and all(rule.set != "component" for rule in recipe.rules)
    reopened = {"is_solar": recipe.is_solar or None, "upstream": recipe.upstream or None} if is_unnamed else {}
    return corrected(source, recipe={"rules": with_suggested(recipe.rules, rules), **reopened})


def with_typed_rule(source: Source, fields: dict[str, str]) -> Source:
    """It stands first."""
    if blank := [name.capitalize() for name in ("value", "to") if not fields[name].strip()]:
        raise InputError(f"Fill in {' and '.join(blank)}, and then add the rule.")
    if fields["set"] == "work_type":  # as the table of rules shows it
        labelled = {label_key(label): work for work, label in WORK_NAMES.items()}
        fields = fields | {"to": labelled.get(label_key(fields["to"]), label_key(fields["to"]))}
    rules, faults = checked_rules(
        [{name: cell.strip() for name, cell in fields.items()}], recipe_of(source), ["The new rule"]
    )
    if faults:
        raise InputError(faults[0])
    return corrected(source, rules=rules)


def with_rule_file(source: Source, content: bytes) -> tuple[Source, list[str]]:
    """With a table's sound rules before its own, and a message for each rule that is not sound."""
    rules, faults = rules_in(content, recipe_of(source))
    return corrected(source, rules=rules), faults


def with_changed_rule(source: Source, place: int, fields: Mapping[str, str]) -> Source:
    rules = list(recipe_of(source).rules)
    typed = dict(rules[place]) | {name: cell.strip() for name, cell in fields.items()}
    rules[place : place + 1], faults = checked_rules([typed], recipe_of(source), ["The rule"])
    if faults:
        raise InputError(faults[0])
    return with_rules(source, rules)


def moved(rules: Sequence[Rule], place: int, to: int) -> list[Rule]:
    others = [*rules[:place], *rules[place + 1 :]]
    others.insert(to, rules[place])
    return others


def joined(rules: Sequence[Rule], places: Sequence[int], to: str) -> list[Rule]:
    """These rules all set `to`. Only neighbours become one rule, since a move would take rows from those between."""
    result: list[Rule] = []
    for place, rule in enumerate(rules):
        rule = rule.updated(to=to) if place in places else rule
        is_next = place in places and place - 1 in places and rule.test in ("is", "contains")
        if is_next and result[-1].updated(value=rule.value, reason=rule.reason) == rule:
            result[-1] = result[-1].updated(
                value=join_values(dict.fromkeys(result[-1].alternatives + rule.alternatives))
            )
        else:
            result.append(rule)
    return result


def with_ticket_edit(source: Source, line: int, changes: Mapping[RuleField, str], reason: str) -> Source:
    """Sets fields of the ticket on one line, in place of any earlier edit of those fields."""
    if not changes:
        raise InputError("Nothing was changed.")
    if not reason.strip():
        raise InputError("Give a reason for the edit. The report lists it.")
    columns = resolved(source.unfiltered()).columns()
    row = int(columns.table.lines.searchsorted(line))
    try:
        edits = [edit_of(columns, row, field, to.strip() or BLANK, reason.strip()) for field, to in changes.items()]
    except ValidationError as error:
        raise InputError(f"The edit was not saved: {explain_validation(error)}") from None
    targets = {(each.column, each.value, each.and_values, each.set) for each in edits}
    kept = (
        each for each in columns.recipe.rules if (each.column, each.value, each.and_values, each.set) not in targets
    )
    edited = corrected(source, rules=tuple(edits), recipe={"rules": tuple(kept)})
    if {"start", "end"} & changes.keys():
        times = read_times(resolved(edited.unfiltered()).columns())
        if times.end[row] < times.start[row]:
            raise InputError("The edit was not saved: the end would be before the start.")
    return edited
