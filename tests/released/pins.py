"""What the releases did, and how today's package is compared with them. Never loosen a pin.

A case is an expression over the public API. Each test file lists its `CASES`, and recorded/ has
what the first release that had them made of them. To add a case, put a checkout of the latest
release (commit e2b95a5), without its tests, first on the path. Recorded cases are left as they are:

    PYTHONPATH=RELEASE:. python -P -m tests.released.pins generators
"""

import hashlib
import importlib
import json
import math
import sys
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pytest

import prngfp as pf

RECORDED = Path(__file__).with_name("recorded")


def first(n, stream):
    """The first values, read one at a time."""
    return [next(stream) for _ in range(n)]


def digest(values):
    """A fingerprint of many values that must agree to the bit."""
    data = values if isinstance(values, bytes) else repr(values.tolist()).encode()
    return hashlib.sha256(data).hexdigest()[:16]


def source(seed=1):
    return pf.uniforms(pf.pcg64(seed))


def fields(value, names):
    return {name: getattr(value, name) for name in names.split()}


def attempt(f, *arguments):
    """What `f` gives, or None where the release refused. A refusal may be lifted."""
    try:
        return f(*arguments)
    except (ValueError, TypeError):
        return None


def to_json(value):
    if isinstance(value, np.ndarray | np.generic):
        return to_json(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range | Iterator):
        return [to_json(item) for item in value]
    return value if isinstance(value, int | float | str | None) else repr(value)


def without_advice():
    """Advice may be added or reworded."""
    return warnings.catch_warnings(action="ignore", category=UserWarning)


def evaluate(case, names):
    with without_advice():
        return to_json(eval(case, {**globals(), **names}))


def load(area):
    return json.loads((RECORDED / f"{area}.json").read_text(encoding="utf-8"))


def assert_agrees(got, released, tolerance, where="result"):
    """Equal in type and value, floats to a relative `tolerance`. A dict may have gained keys."""
    assert type(got) is type(released), f"{where}: {got!r} was {released!r}"
    if isinstance(released, dict):
        assert released.keys() <= got.keys(), where
        for key, item in released.items():
            assert_agrees(got[key], item, tolerance, f"{where}[{key!r}]")
    elif isinstance(released, list):
        assert len(got) == len(released), where
        for i, item in enumerate(released):
            assert_agrees(got[i], item, tolerance, f"{where}[{i}]")
    elif isinstance(released, float) and math.isfinite(released):
        assert math.isclose(got, released, rel_tol=tolerance), f"{where}: {got} was {released}"
    else:
        assert repr(got) == repr(released), where


def check(area, case, names, tolerance=1e-12):
    assert_agrees(evaluate(case, names), load(area)[case], tolerance)


def each(cases):
    return pytest.mark.parametrize("case", cases)


def require_release():
    if Path(pf.__file__).is_relative_to(Path(__file__).parents[2]):
        sys.exit("Only the release may be recorded: put its checkout first on PYTHONPATH.")


def record(area):
    require_release()
    names = vars(importlib.import_module(f"tests.released.test_{area}"))
    old = load(area) if (RECORDED / f"{area}.json").exists() else {}
    results = old | {case: evaluate(case, names) for case in names["CASES"] if case not in old}
    lines = [f"{json.dumps(c)}: {json.dumps(r, separators=(',', ':'))}" for c, r in results.items()]
    (RECORDED / f"{area}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        record(name)
