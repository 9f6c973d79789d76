import pytest

from reliadash.reading.source import Source
from reliadash.study.document import Study
from reliadash.study.examples import EXAMPLES
from reliadash.views.registry import SCREENS
from reliadash.views.validation.papers import PAPERS
from tests.screens import assert_sound, open_screen, words

STUDIES = {example.name: example.study() for example in EXAMPLES} | {
    "nothing loaded": Study(),
    "one life": Study(source=Source(name="one.csv", content=b"hours\n120\n")),
    "one ticket": Study(source=Source(name="one.csv", content=b"site,component,start\nA,Inverter,2024-03-15 10:00\n")),
}


@pytest.mark.parametrize("name", STUDIES)
def test_every_screen_opens_on_every_example(name):
    study = STUDIES[name].changed("estimators.experiment.replications", 10)
    for screen in (each.name for each in SCREENS):
        app = open_screen(screen, study)
        assert_sound(app)
        assert app.session_state["study"] == study, f"opening {screen} changed the study"
        if not name.startswith("one "):
            assert not app.error, screen
            is_asking = any(need in words(app) for need in ("needs a maintenance log", "is not a maintenance log"))
            assert screen in ("home", "data", "report") or app.get("plotly_chart") or is_asking, screen


@pytest.mark.parametrize("paper", PAPERS)
def test_the_validation_screen_sets_printed_values_beside_ours(paper):
    app = open_screen("validation", Study().with_open_view("validation", paper))
    assert_sound(app)
    assert "Printed Ours Why they differ" in words(app)


def test_opening_an_example_does_not_lose_the_work_before_it():
    mine = STUDIES["one life"]
    app = open_screen("home", mine)
    for example in EXAMPLES[1:3]:
        next(button for button in app.button if button.label == example.title).click().run()
        assert app.session_state["study"] == example.study()
        app.switch_page("streamlit_app.py").run()
    next(button for button in app.button if button.label.startswith("Back to")).click().run()
    assert app.session_state["study"] == mine
