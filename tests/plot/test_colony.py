import numpy as np
import pytest

import prngfp as pf


@pytest.mark.parametrize(("closed", "title"), [(True, "length 12"), (False, "length 9")])
def test_a_tour(ax, closed, title):
    cities = pf.aco.from_coordinates([(0, 0), (3, 0), (0, 4)], name="$\\bad$")
    pf.plot.tour(cities, pf.aco.Tour((1, 2, 0), 0.0, closed), ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[3, 0], [0, 4], [0, 0], [3, 0]][: 3 + closed]
    assert ax.get_title().endswith(title)


def test_convergence(ax):
    rounds = list(pf.take(8)(pf.aco.colony(pf.aco.sample())(pf.uniforms(pf.pcg64(1)))))
    means, leaders, best, optimum = pf.plot.convergence(rounds, 5000, ax=ax).lines
    assert means.get_xydata().tolist() == [[each.number, each.mean_length] for each in rounds]
    assert list(leaders.get_ydata()) == [each.leader.length for each in rounds]
    assert set(optimum.get_ydata()) == {5000}
    assert list(best.get_ydata()) == np.minimum.accumulate(leaders.get_ydata()).tolist()


@pytest.mark.parametrize("closed", [True, False])
def test_a_tour_shows_its_ends_its_direction_and_its_names(ax, closed):
    cities = pf.aco.from_coordinates([(0, 0), (3, 0), (0, 4)], labels=["A", "$\\bad$", "C"])
    pf.plot.tour(cities, pf.aco.Tour((2, 0, 1), 0.0, closed), ax=ax)
    ends = {line.get_label(): line.get_xydata().tolist() for line in ax.lines[2:]}
    assert ends == {"start: C": [[0, 4]]} | ({} if closed else {"end: \\$\\bad\\$": [[3, 0]]})
    headings = [np.sign(np.subtract(t.xy, t.xyann)).tolist() for t in ax.texts if t.arrow_patch]
    assert headings == [[0, -1], [1, 0], [-1, 1]][: 2 + closed]
    assert [t.get_text() for t in ax.texts if not t.arrow_patch] == ["A", "\\$\\bad\\$", "C"]


@pytest.mark.parametrize(("labels", "shown"), [(None, 0), (True, 61)])
def test_many_cities_are_named_only_on_request(ax, labels, shown):
    cities = pf.aco.from_coordinates([(i, i * i % 7) for i in range(61)])
    assert len(pf.plot.tour(cities, labels=labels, ax=ax).texts) == shown


def test_a_tour_of_one_city(ax):
    assert pf.plot.tour(pf.aco.from_coordinates([(1, 1)]), [0], ax=ax).get_title().endswith(" 0")
