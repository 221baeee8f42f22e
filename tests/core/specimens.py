"""One generator for each family, preset and kernel."""

import prngfp as pf


def counter_step(x):
    return (x + 7) % 1_000_003


SPECIMENS = [
    pf.lcg(a=127, c=52711, m=87803, seed=111),
    pf.lcg(a=6364136223846793005, c=1, m=2**64, seed=1),
    pf.lcg(a=3**70, c=5, m=2**127 - 1, seed=1),
    pf.lehmer(a=3**35, m=2**61 - 1, seed=1),
    pf.middle_square(digits=10, seed=1234567891),
    pf.dependent(1000),
    pf.combined_lcg(
        *(pf.lehmer(a=a, m=m, seed=5) for a, m in [(157, 32363), (146, 31727), (142, 31657)])
    ),
    pf.generator(counter_step, 1, 1_000_003),
    *(make(7) for make in [pf.lecuyer88, pf.wichmann_hill, pf.mrg32k3a, pf.mt19937]),
    *(make(7) for make in [pf.pcg64, pf.philox, pf.xoshiro256, pf.splitmix64]),
    pf.middle_product(digits=10, seed=(1234567891, 9876543211)),
    pf.constant_multiplier(a=6965123457, digits=10, seed=9803123451),
    pf.quadratic(a=26, b=27, c=27, m=2**32, seed=13),
    pf.blum_blum_shub(p=2**31 - 1, q=4294967291, seed=3),
    pf.lagged_fibonacci(seed=7),
    *(make(7) for make in [pf.xorshift, pf.r250, pf.mt19937_64, pf.pcg32, pf.sfc64]),
    *(getattr(pf.presets, name)(7) for name in pf.presets.__all__),
]
