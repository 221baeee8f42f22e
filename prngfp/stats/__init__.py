"""Statistical tests as folds, and batteries made of them."""

from prngfp.stats._anderson_darling import anderson_darling
from prngfp.stats._autocorrelation import autocorrelation
from prngfp.stats._batch_means import batch_means
from prngfp.stats._batteries.quick import quick
from prngfp.stats._batteries.small_crush import small_crush
from prngfp.stats._batteries.stress import stress
from prngfp.stats._binary_rank import binary_rank
from prngfp.stats._birthday_spacings import birthday_spacings
from prngfp.stats._bit_correlations import bit_correlations
from prngfp.stats._byte_frequencies import byte_frequencies
from prngfp.stats._chi_square import chi_square
from prngfp.stats._collision import collision
from prngfp.stats._coupon_collector import coupon_collector
from prngfp.stats._differences import differences
from prngfp.stats._digit_poker import digit_poker
from prngfp.stats._estimate import Estimate, estimate, estimate_until
from prngfp.stats._every import every
from prngfp.stats._float_patterns import float_patterns
from prngfp.stats._gap import gap
from prngfp.stats._hamming_independence import hamming_independence
from prngfp.stats._kolmogorov_smirnov import kolmogorov_smirnov
from prngfp.stats._lagged_sums import lagged_sums
from prngfp.stats._linear_complexity import linear_complexity
from prngfp.stats._low_bits import low_bits
from prngfp.stats._matrix_rank import matrix_rank
from prngfp.stats._maximum_of_t import maximum_of_t
from prngfp.stats._mean import mean_test
from prngfp.stats._moments import Moments, moments
from prngfp.stats._outcome import Outcome, SmallSampleWarning
from prngfp.stats._permutation import permutation
from prngfp.stats._poker import poker
from prngfp.stats._random_walk import random_walk
from prngfp.stats._report import Report
from prngfp.stats._residue_patterns import residue_patterns
from prngfp.stats._runs import runs, runs_up_down
from prngfp.stats._serial import serial
from prngfp.stats._variance import variance_test
from prngfp.stats._warm_up import WarmUp, warm_up
from prngfp.stats._weight_autocorrelation import weight_autocorrelation
from prngfp.stats._weight_distribution import weight_distribution
from prngfp.stats._weight_patterns import weight_patterns
from prngfp.stats._word_gaps import word_gaps
from prngfp.stats._word_repeats import word_repeats
from prngfp.stats._word_spacings import word_spacings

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
    "binary_rank",
    "birthday_spacings",
    "bit_correlations",
    "byte_frequencies",
    "chi_square",
    "collision",
    "coupon_collector",
    "differences",
    "digit_poker",
    "estimate",
    "estimate_until",
    "every",
    "float_patterns",
    "gap",
    "hamming_independence",
    "kolmogorov_smirnov",
    "lagged_sums",
    "linear_complexity",
    "low_bits",
    "matrix_rank",
    "maximum_of_t",
    "mean_test",
    "moments",
    "permutation",
    "poker",
    "quick",
    "random_walk",
    "residue_patterns",
    "runs",
    "runs_up_down",
    "serial",
    "small_crush",
    "stress",
    "variance_test",
    "warm_up",
    "weight_autocorrelation",
    "weight_distribution",
    "weight_patterns",
    "word_gaps",
    "word_repeats",
    "word_spacings",
]
