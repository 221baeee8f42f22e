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
