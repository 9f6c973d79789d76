"""From a log's texts to suggested rules. Nothing here is applied until the user accepts it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from reliadash.cache import remembered
from reliadash.reading.apply.columns import Columns
from reliadash.reading.apply.logs.tickets import read_costs
from reliadash.reading.apply.logs.work import MINOR, read_work
from reliadash.reading.apply.rules import word_index
from reliadash.reading.parse.cells import plain_words
from reliadash.reading.recipe.recipe import Recipe
from reliadash.reading.recipe.rules import Rule, RuleField, join_values
from reliadash.reading.suggest.profiles import ColumnProfile, profile_of, profiles
from reliadash.reading.suggest.text.lexicon import FAULTS, THINGS, Term
from reliadash.reading.suggest.text.parts import by_precedence, parts_in, positions_in
from reliadash.reading.suggest.text.phrases import Sample, sample_of
from reliadash.reading.table.table import Table

ROUTINE, NOT_ROUTINE = "Routine work", "A fault or a repair"
_TEXT_ROLES = ("detail", "mode", "cause", "work_type", "alarm")
_ROWS_JUDGED = 300
_REPLACED_SHARE = 0.05  # below it, the texts do not say what was done, so no repair can be called minor
_LONGEST_PLAN = 5  # terms from "planned" to "replace"
_BREAKDOWNS = ("Breakage", "Seizure", "Wear", "Missing part")  # the modes that end a part's life


def text_columns(table: Table, recipe: Recipe) -> list[str]:
    """The columns that may describe the work, the likeliest first."""

    def merit(column: ColumnProfile) -> float:
        texts = column.labels.names[:200]
        words = np.mean([sum(word.isalpha() for word in re.split(r"[\W_]+", text)) for text in texts] or [0])
        is_named = column.hints("prose", "message")
        if (column.hint("person") and not is_named) or words < (1.5 if is_named else 3):
            return 0
        variety = np.log1p(column.distinct) * column.filled / len(column.sample)
        return float(min(words, 6) * variety * (1 + is_named) / (1 + bool(column.hint("remedy"))))

    free = (each for each in profiles(table) if recipe.roles.get(each.name, "detail") in _TEXT_ROLES)
    merits = {
        each.name: merit(each)
        for each in free
        if not (recipe.column(each.name).made_by or each.is_number or each.is_date)
    }
    return sorted((name for name in merits if merits[name]), key=lambda name: -merits[name])


def suggested_rules(columns: Columns, heading: str) -> tuple[Rule, ...]:
    """For the kind of work, the part, its position and the failure mode. Parts are chosen by their failures."""
    sample, index = sample_of(columns.table, heading), word_index(columns.table, heading)
    is_failure = read_work(columns) <= MINOR
    failures = np.bincount(index.text_of_row, is_failure)[sample.places].astype(int)
    costs = np.bincount(index.text_of_row, np.nan_to_num(read_costs(columns)).clip(0) * is_failure)[sample.places]
    weights = failures / (failures.sum() or 1) + costs / (costs.sum() or 1)
    parts = parts_in(sample, weights.tolist(), failures.tolist())
    typed = _as_typed(columns.table, heading)
    modes = dict.fromkeys(term.name for term in sample.lexicon.terms.values() if term.kind == "mode")
    found = {term.name: each for term, each in sample.spellings.items() if term.kind == "mode"}
    fields: dict[RuleField, dict[str, list[str]]] = {
        "component": _named(typed, parts),
        "unit": positions_in(sample, parts),
        "mode": {name: found.get(name, []) for name in modes},
    }
    rules = [
        _rule(sample, heading, map(typed, spellings), field, to)
        for field, each in fields.items()
        for to, spellings in each.items()
        if spellings
    ]
    rules = [*work_rules(sample, heading, parts), *rules]
    counts = Columns(columns.table, columns.recipe.setting(rules=rules)).rule_counts()
    return tuple(rule for rule, count in zip(rules, counts, strict=True) if count)


def rules_for_the_rest(table: Table, heading: str, is_uncoded: np.ndarray, most: int) -> list[Rule]:
    """A rule for each of the nouns that are most frequent in some rows, as if it were a part."""
    sample, index = sample_of(table, heading), word_index(table, heading)
    rows = np.bincount(index.text_of_row, is_uncoded)[sample.places]
    counts: Counter[Term] = Counter()
    for at in np.flatnonzero(rows).tolist():
        nouns = (term for term, _ in sample.texts[at] if term.kind in (*THINGS, "unknown") and len(term.name) > 2)
        counts.update(dict.fromkeys(nouns, rows[at]))
    parts = _named(_as_typed(table, heading), {term: sample.spellings[term] for term, _ in counts.most_common(most)})
    return [_rule(sample, heading, spellings, "component", name) for name, spellings in parts.items()]


def _named(typed: Callable[[str], str], parts: dict[Term, list[str]]) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for term, spellings in parts.items():
        name = term.name if term.kind in THINGS else typed(term.name).replace(" d ", " d’")
        names.setdefault(name[0].upper() + name[1:], []).extend(map(typed, spellings))
    return names


def _rule(sample: Sample, heading: str, spellings: Iterable[str], field: RuleField, to: str, reason: str = "") -> Rule:
    written = (sample.lexicon.written.get(words, words) for words in spellings)
    return Rule(
        column=heading, test="contains", value=join_values(dict.fromkeys(written)), set=field, to=to, reason=reason
    )


def _as_typed(table: Table, heading: str) -> Callable[[str], str]:
    """Gives plain words their accents back."""
    text_of_row = word_index(table, heading).text_of_row
    rows = np.zeros(text_of_row.max(initial=0) + 1, int)
    rows[text_of_row] = np.arange(len(text_of_row))
    texts = table.columns[heading].take(rows[sample_of(table, heading).places]).to_pylist()
    accented = unicodedata.normalize("NFC", " ".join(text for text in texts if not text.isascii()).lower())
    words = [word for word, _ in reversed(Counter(re.findall(r"[^\W_]+", accented)).most_common())]
    typed = dict(zip(plain_words(pa.array(words, pa.string())).to_pylist(), words, strict=True))
    return lambda plain: " ".join(typed.get(word, word) for word in plain.split())


def work_rules(sample: Sample, heading: str, parts: Mapping[Term, list[str]]) -> list[Rule]:
    """Routine work stands last, so that a text which also states a fault or a repair stays a failure."""
    kinds = [{phrase.term.kind for phrase in text} for text in sample.texts]
    routine = sample.spellings_of("routine")
    things = (words for words in sample.spellings_of(*THINGS) if " " in words)
    lookalikes = [words for words in things if not set(words.split()).isdisjoint(routine)]  # "check valve"
    ending = [words for term, each in sample.spellings.items() if term.name in _BREAKDOWNS for words in each]
    ending += sample.spellings_of("breakdown")
    symptoms = [words for words in sample.spellings_of(*FAULTS) if words not in ending]
    all_clear = sample.spellings_of("all_clear")
    denied = {word for words in all_clear for word in words.split()}  # "fault" in "no fault found"
    replaced = sum(rows for each, rows in zip(kinds, sample.rows, strict=True) if "replaced" in each)
    minor = "minor" if replaced >= _REPLACED_SHARE * sum(sample.rows) else "failure"
    steps = [
        (
            [] if sample.is_narrative or not parts or minor != "minor" else _small_parts(sample, kinds, parts),
            minor,
            "Only a small part",
        ),
        (list(_servicing(sample, kinds)), "ignored", "Servicing"),
        (list(_planned_replacements(sample, kinds)), "preventive", "Replaced as planned"),
        (sample.spellings_of("replaced"), "failure", "Replaced"),
        (sample.spellings_of("repaired"), minor, "Repaired in place"),
        (ending, "failure", "Broke down"),
        ([words for words in symptoms if words not in denied], minor, "A symptom, with nothing replaced"),
        (all_clear, "ignored", "Nothing was found"),
        ([words for words in symptoms if words in denied], minor, "A symptom, with nothing replaced"),
        (lookalikes, "failure", "A part, and not routine work"),
        (routine, "ignored", ROUTINE),
    ]
    return [_rule(sample, heading, words, "work_type", to, reason) for words, to, reason in steps if words]


@remembered
def routine_share(table: Table, heading: str) -> float:
    """An estimate from a few rows, quick enough for every reading."""
    cells = profile_of(table, heading).sample
    few = cells.take(np.arange(0, len(cells), 1 + len(cells) // _ROWS_JUDGED))
    sample = sample_of(replace(table, columns={heading: few}), heading)
    kinds = ({phrase.term.kind for phrase in text} for text in sample.texts)
    return float(np.average([_is_routine(each) for each in kinds], weights=sample.rows))


def routine_rules(table: Table, heading: str) -> tuple[Rule, ...]:
    """Only what sets routine work apart: the words that keep a ticket a failure, and then those that do not."""
    rules = work_rules(sample_of(table, heading), heading, {})
    kept = join_values(words for rule in rules if rule.to != "ignored" for words in rule.alternatives)
    guard = [rules[-1].updated(value=kept, to="failure", reason=NOT_ROUTINE)] if kept else []
    return (*guard, rules[-1]) if rules and rules[-1].reason == ROUTINE else ()


def _is_routine(kinds: set[str]) -> bool:
    return "routine" in kinds and kinds.isdisjoint(("replaced", "repaired", *FAULTS))


def _small_parts(sample: Sample, kinds: Sequence[set[str]], parts: Mapping[Term, list[str]]) -> list[str]:
    """Fittings, and parts too rare for a rule, that would otherwise renew the larger part that they are on."""
    balance: Counter[Term] = Counter()
    for text, each in zip(sample.texts, kinds, strict=True):
        small = {term for term, _ in text if term.kind == "fittings" or (term.kind == "parts" and term not in parts)}
        if small and _is_routine(each):
            balance.subtract([*small] * 2)  # its inspection would count as a repair
        elif (
            small and len(named := [term for term in by_precedence(sample, text) if term in small or term in parts]) > 1
        ):
            balance.update({term: 1 if term == named[0] else -1 for term in small})
    in_names = {word for each in parts.values() for words in each for word in words.split()}  # "gear" in "gear box"
    spellings = (words for term, count in balance.most_common() if count > 0 for words in sample.spellings[term])
    return [words for words in spellings if words not in in_names]


def _planned_replacements(sample: Sample, kinds: Sequence[set[str]]) -> Iterator[str]:
    """Phrases such as "scheduled belt change". Counted as failures, they would pile up at one age and raise β."""
    for text, each in zip(sample.texts, kinds, strict=True):
        if "replaced" in each and each.isdisjoint(FAULTS) and not sample.is_narrative:
            replaced = next(at for at, phrase in enumerate(text) if phrase.term.kind == "replaced")
            for at, phrase in enumerate(text):
                is_of_the_work = at < replaced or at == len(text) - 1  # unlike "replacement scheduled for Monday"
                if phrase.words in sample.lexicon.planned and is_of_the_work and abs(at - replaced) <= _LONGEST_PLAN:
                    yield " ".join(words for _, words in text[min(at, replaced) : max(at, replaced) + 1])


def _servicing(sample: Sample, kinds: Sequence[set[str]]) -> Iterator[str]:
    """Phrases such as "change oil", unless this log also has "change oil pump"."""
    balance: Counter[str] = Counter()
    for text, each in zip(sample.texts, kinds, strict=True):
        for at, phrase in enumerate(text if "servicing" in each else ()):
            if phrase.term.kind == "servicing":
                is_of_a_part = any(following.term.kind in THINGS for following in text[at + 1 : at + 2])
                balance[phrase.words] += -10 if is_of_a_part or not each.isdisjoint(FAULTS) else 1
    return (words for words, count in balance.items() if count > 0)
