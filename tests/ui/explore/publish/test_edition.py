"""How the plane and USTM's budget shrink on a large network."""

import pytest

from eqcore.model import Model
from eqcore.ui.explore.publish import edition


@pytest.mark.parametrize(("room", "stops"), [(140, 140), (139, 48), (47, 30), (29, 20)])
def test_a_page_has_the_finest_plane_that_fits_and_keeps_its_corners(monkeypatch, room, stops):
    whole = edition.edition_of("braess", Model(), 1e-4)
    monkeypatch.setattr(edition, "MAX_LINK_STOPS", room * whole.network.link_count)
    made = edition.edition_of("braess", Model(), 1e-4)
    assert len({question.key for question in made.questions()}) == stops
    assert made.coarse == (stops < 140)
    assert {0, whole.gammas[-1]} <= set(made.gammas) and {0, None} <= set(made.mus)


def test_the_coarsest_plane_fits_the_largest_network():
    assert 25 * edition.MAX_LINKS <= edition.MAX_LINK_STOPS


@pytest.mark.parametrize(("sample", "budget"), [("braess", 200), ("coquimbo", 100)])
def test_the_budget_depends_on_the_size_alone(sample, budget):
    assert edition.edition_of(sample, Model(), 1e-4).budget == budget
