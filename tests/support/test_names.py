import pickle
import pickletools
import subprocess
import sys

import pytest

import prngfp as pf


def private_modules_in(value):
    texts = (str(argument) for _, argument, _ in pickletools.genops(pickle.dumps(value)))
    return [text for text in texts if text.startswith("prngfp") and "._" in text]


@pytest.mark.parametrize("namespace", ["", *pf._NAMESPACES])
def test_every_export_pickles_by_a_public_name(namespace):
    module = getattr(pf, namespace, pf)
    for value in filter(callable, (getattr(module, name) for name in module.__all__)):
        assert private_modules_in(value) == []
        assert pickle.loads(pickle.dumps(value)) is value


def test_values_pickle_by_public_names():
    sample = pf.to_array(pf.uniforms(pf.pcg64(1)), 100)
    values = [
        pf.presets.r(1),
        pf.as_random(pf.pcg32(1)),
        pf.variates.truncated(pf.variates.normal(), 0),
        pf.stats.moments().map(repr),
        pf.stats.moments()(sample),
        pf.stats.estimate()(sample),
        pf.theory.period(pf.lcg(a=5, c=3, m=16, seed=1)),
        pf.aco.colony(pf.aco.sample(), rule=pf.aco.max_min()),
        next(pf.aco.colony(pf.aco.sample(), ants=1)(sample)),
    ]
    assert private_modules_in(values) == []


def test_a_working_has_its_public_name_before_anyone_asks_for_it():
    code = "import prngfp._workings.working as w; assert w.Working.__module__ == 'prngfp'"
    subprocess.run([sys.executable, "-c", code], check=True)
