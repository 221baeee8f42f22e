from concurrent.futures import Executor, Future
from functools import partial
from pathlib import Path

import pytest

import prngfp as pf


def note_call(path, g):
    with Path(path).open("a") as file:
        file.write("x")
    if Path(path).stat().st_size == 1:
        raise OSError("only the first call fails")
    return 1.0


def test_dask_runs_each_of_two_equal_calls(tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "n_workers": 1}
    quiet = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with (
        distributed.LocalCluster(**local, **quiet) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor, kept = client.get_executor(), []
        submit = client.submit  # a live future is what keeps a result in Dask's memory
        client.submit = lambda *args, **options: kept.append(submit(*args, **options)) or kept[-1]
        once = partial(
            pf.replicate, partial(note_call, tmp_path / "calls"), pf.pcg64(1), 1, executor
        )
        with pytest.raises(OSError, match="only the first"):
            once()
        assert (once(), once()) == ([1.0], [1.0])
    assert (tmp_path / "calls").read_text() == "xxx"


class Interrupted(Executor):
    def __init__(self):
        self.futures = []

    def submit(self, *_):
        if len(self.futures) == 3:
            raise KeyboardInterrupt
        self.futures.append(Future())
        return self.futures[-1]


@pytest.mark.parametrize(
    "user",
    [
        lambda executor: pf.replicate(repr, pf.pcg64(1), 9, executor),
        lambda executor: pf.study.compare_simulation({"a": pf.pcg64(1)}, next, 9, executor),
        lambda executor: pf.study.compare({"a": pf.pcg64(1)}, pf.aco.sample(), executor=executor),
    ],
)
def test_ctrl_c_during_submission_cancels_what_was_submitted(user):
    executor = Interrupted()
    with pytest.raises(KeyboardInterrupt):
        user(executor)
    assert [future.cancelled() for future in executor.futures] == [True] * 3
