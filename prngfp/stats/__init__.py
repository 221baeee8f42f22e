"""Statistical tests as folds, and batteries made of them."""

from prngfp.stats._anderson_darling import anderson_darling
from prngfp.stats._autocorrelation import autocorrelation
from prngfp.stats._batch_means import batch_means
from prngfp.stats._batteries.quick import quick
from prngfp.stats._batteries.small_crush import small_crush
from prngfp.stats._birthday_spacings import birthday_spacings
from prngfp.stats._chi_square import chi_square
from prngfp.stats._collision import collision
from prngfp.stats._coupon_collector import coupon_collector
from prngfp.stats._estimate import Estimate, estimate, estimate_until
from prngfp.stats._every import every
from prngfp.stats._gap import gap
from prngfp.stats._hamming_independence import hamming_independence
from prngfp.stats._kolmogorov_smirnov import kolmogorov_smirnov
from prngfp.stats._low_bits import low_bits
from prngfp.stats._matrix_rank import matrix_rank
from prngfp.stats._maximum_of_t import maximum_of_t
from prngfp.stats._moments import Moments, mean_test, moments, variance_test
from prngfp.stats._outcome import Outcome, SmallSampleWarning
from prngfp.stats._permutation import permutation
from prngfp.stats._poker import poker
from prngfp.stats._random_walk import random_walk
from prngfp.stats._report import Report
from prngfp.stats._runs import runs, runs_up_down
from prngfp.stats._serial import serial
from prngfp.stats._warm_up import WarmUp, warm_up
from prngfp.stats._weight_distribution import weight_distribution

__all__ = [
    "Estimate",
    "Moments",
    "Outcome",
    "Report",
    "SmallSampleWarning",
    "WarmUp",
    "anderson_darling",
    "autocorrelation",
    "batch_means",
    "birthday_spacings",
    "chi_square",
    "collision",
    "coupon_collector",
    "estimate",
    "estimate_until",
    "every",
    "gap",
    "hamming_independence",
    "kolmogorov_smirnov",
    "low_bits",
    "matrix_rank",
    "maximum_of_t",
    "mean_test",
    "moments",
    "permutation",
    "poker",
    "quick",
    "random_walk",
    "runs",
    "runs_up_down",
    "serial",
    "small_crush",
    "variance_test",
    "warm_up",
    "weight_distribution",
]
