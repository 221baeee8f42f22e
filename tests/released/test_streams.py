"""The stages and folds of the top level give what they gave in the release."""

import prngfp as pf
from tests.released import pins

mean = pf.Fold(lambda s, x: (s[0] + x, s[1] + 1), (0, 0), lambda s: s[0] / s[1])

CASES = [
    "pf.take(3)(source())",
    "repr(pf.take(3)(pf.variates.exponential(1)(pf.antithetic(source()))))",
    "first(3, pf.antithetic(source()))",
    "digest(pf.to_array(pf.antithetic(source()), 5000))",
    "first(5000, pf.buffered(source()))[::1000]",
    "pf.to_array(pf.take(3)(source()))",
    "pf.to_array([1, 2], 5)",
    "pf.checkpoint(source())",
    "mean(first(100, source()))",
    "mean.scan(first(100, source()), every=40)",
    "mean.map(str)([1, 2])",
    "mean.premap(abs).prefilter(bool)([-1, 0, 2])",
    "pf.combine(mean=mean, top=pf.Fold(max, 0))(pf.take(100)(source()))",
    "pf.replicate(lambda g: pf.draw(g)[0], pf.mrg32k3a(1), 3)",
    "pf.replicate(lambda g: pf.draw(g)[0], pf.pcg64(1), 3, spacing=1000)",
]


@pins.each(CASES)
def test_stages_and_folds(case):
    pins.check("streams", case, globals(), tolerance=0)
