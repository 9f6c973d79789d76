from reliadash.views.validation.cross_checks import cross_checks
from reliadash.views.validation.papers import PAPERS


def test_every_difference_from_a_paper_has_its_reason():
    for _, paper in PAPERS.values():
        assert all(check.agrees or check.reason for check in paper().checks)


def test_only_the_known_misprints_of_the_fibre_fits_differ():
    differing = {
        check.quantity.partition(": ")[2] for check in PAPERS["weibull_epsilon"][1]().checks if not check.agrees
    }
    assert differing == {"-log L", "AIC", "KS p", "delta", "standard error of delta"}


def test_the_independent_references_agree_to_five_figures():
    assert min(check.digits for check in cross_checks()) >= 5
