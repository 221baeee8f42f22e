"""A saved run of format 1 opens whole, and goes on as an unbroken run would.

run-format-1.xz was saved by 0.2.0, after two rounds of 32 KiB of pcg32(1). Never make it again.
If a test of the plan must change its settings or its summary, add a new one, or migrate the old.
"""

import lzma
from pathlib import Path

import pytest

import prngfp as pf
from prngfp.stats._batteries.long_runs import saved
from prngfp.stats._batteries.long_runs.run import Run
from prngfp.stats._batteries.stress import reports
from prngfp.stats._batteries.supply import open_supply

ROUND = 2**15


def test_format_1(tmp_path):
    file = tmp_path / "run"
    file.write_bytes(lzma.decompress(Path(__file__).with_name("run-format-1.xz").read_bytes()))
    run = saved.load(file)
    assert run.totals.words == 2 * ROUND // 4
    assert run.settings.items() <= run.rounds.settings().items()

    def outcomes(source, **options):
        *_, last = reports(open_supply(source, None), Run(3 * ROUND, round_size=ROUND, **options))
        return [outcome for outcome in last.outcomes if outcome.name in run.since]

    unbroken = outcomes(pf.pcg32(1))
    assert len(unbroken) > 50
    # The stream is checked by the saved sum of its words, and the generator by its far integers.
    for source in pf.integers(pf.pcg32(1)), pf.pcg32(1):
        saved.save(file, run)
        resumed = outcomes(source, file=file)
        assert [(x.name, x.n) for x in resumed] == [(x.name, x.n) for x in unbroken]
        assert [x.statistic for x in resumed] == pytest.approx(
            [x.statistic for x in unbroken], abs=0.02
        )
