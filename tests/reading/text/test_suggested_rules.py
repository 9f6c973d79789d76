"""Rules suggested from free text. The short logs are synthetic, and each text's part and work are given beside it."""

import json
from pathlib import Path

import pandas as pd
import pytest

import reliadash as rd

CASES = Path(__file__).parents[2] / "cases" / "text"


def log_of(texts, **columns):
    """Each ticket is on its own asset, so that none is merged."""
    starts = pd.date_range("2022-01-01 08:00", periods=len(texts), freq="31h")
    assets = [f"A{at}" for at in range(len(texts))]
    return pd.DataFrame({"Asset": assets, "Start": starts, "Description": list(texts), **columns})


def coded(frame):
    """A row for each of the frame's, with its fields as the suggested rules set them."""
    tickets = rd.read_log(frame, rules=rd.read_log(frame).suggest_rules()).tickets.astype(object)
    return tickets.set_index("asset").reindex(frame["Asset"]).fillna({"work_type": "ignored"}).reset_index()


LANGUAGES = {
    "en": [
        ("REPLACE L/H FINAL DRIVE", "Final drive", "Left", None, "failure"),
        ("RH final drives leaking", "Final drive", "Right", "Leakage", "minor"),
        ("C/O CYL", "Cylinder", None, None, "failure"),
        ("cylinders cracked", "Cylinder", None, "Cracking", "minor"),
        ("Pump bearing seized", "Bearing", None, "Seizure", "failure"),
        ("replace pump bolts", "Pump", None, None, "minor"),
        ("inspect pump, it is noisy", "Pump", None, "Noise", "minor"),
        ("Replace scrubber", "Scrubber", None, None, "failure"),
        ("Washed the pump", None, None, None, "ignored"),
    ],
    "es": [
        ("Cambio de rodamientos de la bomba", "Rodamiento", None, None, "failure"),
        ("Fuga en válvula izquierda", "Válvula", "Left", "Leakage", "minor"),
        ("BOMBA NO ARRANCA", "Bomba", None, "Fails to start", "minor"),
        ("Limpieza de bomba", None, None, None, "ignored"),
    ],
    "pt": [
        ("Troca do rolamento no motor", "Rolamento", None, None, "failure"),
        ("Vazamento na mangueira direita", "Mangueira", "Right", "Leakage", "minor"),
        ("MOTOR QUEIMADO, SUBSTITUIDO", "Motor", None, "Overheating", "failure"),
        ("Lubrificação dos motores", None, None, None, "ignored"),
    ],
    "fr": [
        ("Remplacement du roulement de la pompe", "Roulement", None, None, "failure"),
        ("Fuite sur vérin gauche", "Vérin", "Left", "Leakage", "minor"),
        ("Pompe HS", "Pompe", None, None, "failure"),
        ("Nettoyage des pompes", None, None, None, "ignored"),
    ],
    "de": [
        ("Lager an der Pumpe getauscht", "Lager", None, None, "failure"),
        ("Zylinder links undicht", "Zylinder", "Left", "Leakage", "minor"),
        ("Pumpe defekt", "Pumpe", None, None, "failure"),
        ("Pumpen gereinigt", None, None, None, "ignored"),
    ],
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_part_position_mode_and_work_in_each_language(language):
    expected = LANGUAGES[language] * 4
    found = coded(log_of([row[0] for row in expected]))[["component", "unit", "mode", "work_type"]]
    assert [tuple(None if pd.isna(cell) else cell for cell in row) for row in found.to_numpy()] == [
        row[1:] for row in expected
    ]


def test_slips_join_their_word_and_other_words_do_not():
    texts = ["replace filter"] * 9 + ["replace fliter", "fitter on site", "check valve", "replace check valve"] * 2
    found = coded(log_of(texts)).groupby("Description")["component"].first()
    assert found["replace fliter"] == "Filter"
    assert found["fitter on site"] == "Not coded"
    assert found["check valve"] == "Check valve"


def parts_of(frame):
    rules = rd.read_log(frame).suggest_rules()
    return set(rules.loc[rules["set"] == "component", "to"])


def test_the_letters_of_an_equipment_tag_are_no_part_of_a_name():
    texts = [f"cambio bomba {tag}-{100 + at}" for at in range(8) for tag in ("GRU", "CAM")]
    assert parts_of(log_of([*texts, *(f"revisar TRC-{100 + at}" for at in range(4)), "cambio tuerca"])) <= {
        "Bomba",
        "Tuerca",
    }
    assert coded(log_of([*texts, "cambio tuerca", "falla TRC-101"]))["component"].iloc[-1] == "Not coded"


def test_a_general_word_is_no_part_even_when_it_is_cut_short():
    texts = ["cambio componentes", "cambio componentes", "cambio compon. cabina", "reparación mayor", "cambio bomba"]
    assert parts_of(log_of(texts * 4)) == {"Cabina", "Bomba"}


def test_a_hydraulic_pump_is_a_pump_in_any_language():
    assert parts_of(log_of(["cambio bomba hidráulica", "cambio bomba eléctrica", "cambio bomba"] * 8)) == {"Bomba"}


def test_a_repair_is_not_routine_for_a_word_that_only_looks_so():
    texts = ["limpiaparabrisas de cabina", "rep. bomba de lubricación", "limpieza de bomba", "cambio de bomba"]
    assert coded(log_of(texts * 3))["work_type"].tolist() == ["failure", "minor", "ignored", "failure"] * 3


def test_planned_work_teaches_no_new_names():
    texts = ["weekly rotation change", "replace scrubber"] * 6
    assert parts_of(log_of(texts, **{"Work type": ["Preventive", "Corrective"] * 6})) == {"Scrubber"}


def test_an_unlisted_word_that_is_often_replaced_is_a_part():
    assert "Scrubber" in parts_of(log_of(["replace scrubber", "scrubber for the crew"] * 25))


def test_numbered_positions_are_units_and_a_quantity_is_not():
    texts = ["replace No. 1 pump", "pump 2 leaking", "replace 2 hoses", "replace 3 hoses"] * 3
    assert coded(log_of(texts))["unit"].fillna("").tolist() == ["No. 1", "No. 2", "", ""] * 3


def test_no_repair_is_minor_where_the_texts_never_say_what_was_done():
    assert set(coded(log_of(["pump leaking", "motor noisy", "belt broken"] * 5))["work_type"]) == {"failure"}


def test_a_work_type_that_sets_a_ticket_aside_outranks_its_text():
    frame = log_of(["replace leaking pump"] * 12, **{"Work type": ["Corrective", "Preventive", "Inspection"] * 4})
    assert coded(frame)["work_type"].tolist() == ["failure", "preventive", "ignored"] * 4


def test_another_language_gets_its_frequent_terms():
    texts = ["wymiana łożyska silnika", "naprawa uszkodzonej pompy", "awaria zaworu wlotowego"] * 5
    rules = rd.read_log(log_of(texts)).suggest_rules()
    assert set(rules["set"]) == {"component"}
    assert len(rules) == 3
    assert all(any(name.lower() in text for text in texts) for name in rules["to"])


def test_a_log_with_no_text_gets_no_rules():
    rules = rd.read_log(log_of(["x"] * 5).drop(columns="Description")).suggest_rules()
    assert rules.empty
    assert list(rules) == ["column", "test", "value", "set", "to", "reason"]


def test_the_suggested_rules_find_the_renewals_that_the_orders_were_drawn_with():
    """In these synthetic orders, a renewal costs 1,500 or more and a minor repair less."""
    tickets = rd.read_log(CASES / "orders.csv", rules=rd.read_log(CASES / "orders.csv").suggest_rules()).tickets
    truth = json.loads((CASES / "truth.json").read_text())
    assert ((tickets["work"] == "failure") == (tickets["cost"] >= 1500)).all()
    counts = tickets.loc[tickets["Order"] != 400102, "component"].value_counts()  # the truth leaves that one out
    assert counts.rename({"Turbocharger": "Turbo"}).to_dict() == {name: truth[name]["failures"] for name in truth}


def test_the_excavators_against_their_published_systems(field):
    """Frequent words less a stop list code 84 % of the orders, and 80 % of a part's orders share one system."""
    labelled = pd.read_csv(field / "text" / "excavators_labelled.csv", encoding="latin1", index_col=False)
    frame = log_of(labelled["OriginalShorttext"])
    rules = rd.read_log(frame).suggest_rules()
    parts = rd.read_log(frame, rules=rules[rules["set"] == "component"]).tickets["component"].astype(str)
    is_coded = parts != "Not coded"
    systems = pd.crosstab(parts[is_coded], labelled["MajorSystem"][is_coded])
    assert is_coded.mean() > 0.84
    assert systems.max(axis=1).sum() / systems.to_numpy().sum() > 0.80


def test_coded_excavators_are_not_solar_and_share_their_parts(field):
    path = field / "logs" / "excavators.csv"
    log = rd.read_log(path, rules=rd.read_log(path).suggest_rules())
    assert (log.is_solar, log.own_components, log.catch_alls) == (False, False, {"Not coded"})
    narratives = rd.read_log(field / "logs" / "pv_tickets.csv").suggest_rules()
    assert {"Inverter", "Tracker", "Combiner"} <= set(narratives["to"])


def coded_as(texts):
    """Each text's part and kind of work. One that is ignored has none."""
    frame = log_of(texts * 12)
    tickets = rd.read_log(frame, rules=rd.read_log(frame).suggest_rules()).tickets.set_index("line")
    return [tuple(tickets.loc[at, ["component", "work"]]) if at in tickets.index else None for at in range(2, 7)]


def test_what_was_replaced_is_the_part_and_a_clean_inspection_is_no_failure():
    texts = [
        "Intercooler tube rupture, changed out intercooler",
        "Replace piston rings - blow-by",
        "Inspect valves - no fault found",
        "Valve fault",
        "Valve noisy, no defects found",
    ]
    expected = [("Intercooler", "failure"), ("Piston ring", "failure"), None, ("Valve", "minor"), ("Valve", "minor")]
    assert coded_as(texts) == expected


def test_planned_replacements_are_preventive_and_greasing_is_routine():
    texts = ["chg brg, seized", "grease bearing", "scheduled belt change at shutdown", "patch small hole in belt"]
    expected = [("Bearing", "failure"), None, ("Belt", "preventive"), ("Belt", "minor"), ("Belt", "failure")]
    assert coded_as([*texts, "belt replacement scheduled for Monday"]) == expected
