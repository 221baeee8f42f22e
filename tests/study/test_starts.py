from hypothesis import given
from hypothesis import strategies as st

import prngfp as pf
from prngfp.study._starts import find_starts


@given(pf.strategies.lcgs(200), st.integers(2, 12), st.integers(1, 40))
def test_overlap_is_reported_exactly_when_a_state_is_met_twice(g, replications, reads):
    plan = find_starts(g, replications, None)
    assert plan.generators == tuple(pf.jump(g, i * plan.spacing) for i in range(replications))
    states = [pf.jump(start, i).state for start in plan.generators for i in range(reads)]
    assert plan.overlaps(reads) == (len(set(states)) < len(states))
