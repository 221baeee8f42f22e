from itertools import accumulate, islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prngfp import stats
from tests.stats.catalogue import good, small_samples

pytestmark = small_samples


def test_coupon_chances_match_a_full_enumeration():
    def until_complete(coupons):
        kinds = list(accumulate(({c} for c in coupons), set.union))
        return coupons[: next((i + 1 for i, held in enumerate(kinds) if len(held) == 3), None)]

    sample = [(c + 0.5) / 3 for cs in product(range(3), repeat=6) for c in until_complete(cs)]
    details = stats.coupon_collector(3, longest=6)(sample).details
    assert len(details["observed"]) == 5
    assert details["observed"] == pytest.approx(details["expected"])


@pytest.mark.usefixtures("either_path")
@given(st.integers(0, 2**32), st.integers(1, 30), st.integers(4, 12))
def test_coupon_collector_stops_on_its_last_coupon(seed, collections, longest):
    theirs, ours = iter(good(2000, seed)), iter(good(2000, seed))
    for _ in range(collections):
        held = set()
        for u in islice(theirs, longest):
            held.add(int(4 * u))
            if len(held) == 4:
                break
    stats.coupon_collector(4, collections, longest)(ours)
    assert next(ours) == next(theirs)
