import json

import pytest

from reliadash.cli import main
from reliadash.distributions import FAMILIES
from reliadash.locations import DATA_FOLDER
from tests.references import reference

FANS = str(DATA_FOLDER / "generator_fans.csv")


def strict_json(capsys, *arguments):
    assert main(["fit", *map(str, arguments), "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_the_fans_match_the_reference(capsys):
    known = reference("fits")["generator_fans.csv"]["fits"]["weibull"]
    printed = strict_json(capsys, FANS)
    assert printed["data"] == {"rows": 70, "units": 70, "failures": 12, "excluded": []}
    assert {fit["family"] for fit in printed["fits"]} == set(FAMILIES)
    weibull = next(fit for fit in printed["fits"] if fit["family"] == "weibull")
    assert list(weibull["parameters"].values()) == pytest.approx(known["parameters"], rel=1e-6)
    assert weibull["aic"] == pytest.approx(4 - 2 * known["log_likelihood"])
    assert all(bool(fit["message"]) == (fit["status"] != "ok") for fit in printed["fits"])


def test_the_readable_table_recommends_a_family(capsys):
    assert main(["fit", FANS, "--family", "weibull", "--family", "exponential"]) == 0
    printed = capsys.readouterr().out
    assert "shape 1.058, scale 26,297" in printed
    assert "Recommended: Exponential" in printed


def test_survivors_methods_and_reliability_tables(capsys):
    printed = strict_json(
        capsys, DATA_FOLDER / "nebulizers.csv", "--family=weibull", "--method=moments", "--units-on-test=100"
    )
    assert (printed["data"]["units"], printed["fits"][0]["status"]) == (100, "ok")
    fits = strict_json(capsys, DATA_FOLDER / "pv_reliability_table.csv")["fits"]
    assert [(fit["family"], fit["log_likelihood"]) for fit in fits] == [
        ("extended_lomax", None),
        ("kies_lomax", None),
        ("lomax", None),
    ]


def test_weibayes_needs_no_failure(tmp_path, capsys):
    (tmp_path / "new.csv").write_text("hours,status\n300,running\n400,running\n")
    (fit,) = strict_json(capsys, tmp_path / "new.csv", "--method", "weibayes", "--assumed-shape", "2")["fits"]
    assert fit["parameters"] == pytest.approx({"shape": 2, "scale": 500})  # the root of 300^2 + 400^2


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("", [], "empty"),
        ("name\nfoo\nbar\n", [], "no numeric column"),
        ("hours\n5\n-3\n8\n", [], "negative"),
        ("hours,status\n5,running\n8,running\n", [], "no failures"),
        ("hours\n5\n3\n8\n", ["--family", "weibul"], "no family named 'weibul'"),
        ("hours\n5\n3\n8\n", ["--method", "magic"], "no method named 'magic'"),
        (None, [], "Cannot read"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(tmp_path, capsys, content, flags, message):
    if content is not None:
        (tmp_path / "lives.csv").write_text(content)
    assert main(["fit", str(tmp_path / "lives.csv"), *flags, "--json"]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert message in printed.err.splitlines()[-1]
