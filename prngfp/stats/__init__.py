"""Statistical tests as folds, and batteries made of them."""

from prngfp._support.names import publish as _publish
from prngfp.stats._batteries.quick import quick
from prngfp.stats._batteries.report import Report
from prngfp.stats._batteries.small_crush import small_crush
from prngfp.stats._batteries.stress import stress, stress_reports
from prngfp.stats._batteries.stress_report import StressReport
from prngfp.stats._estimates.batch_means import batch_means
from prngfp.stats._estimates.each import each
from prngfp.stats._estimates.estimate import Estimate, estimate, estimate_until
from prngfp.stats._estimates.fit import Fit, FitRow, fit
from prngfp.stats._estimates.moments import Moments, moments
from prngfp.stats._estimates.proportion import proportion
from prngfp.stats._estimates.quantile import quantile
from prngfp.stats._estimates.time_average import time_average
from prngfp.stats._estimates.warm_up import WarmUp, warm_up
from prngfp.stats._outcome import Outcome, SmallSampleWarning
from prngfp.stats._samples.anderson_darling import anderson_darling
from prngfp.stats._samples.autocorrelation import autocorrelation
from prngfp.stats._samples.birthday_spacings import birthday_spacings
from prngfp.stats._samples.chi_square import chi_square
from prngfp.stats._samples.collision import collision
from prngfp.stats._samples.coupon_collector import coupon_collector
from prngfp.stats._samples.digit_poker import digit_poker
from prngfp.stats._samples.every import every
from prngfp.stats._samples.gap import gap
from prngfp.stats._samples.hamming_independence import hamming_independence
from prngfp.stats._samples.kolmogorov_smirnov import kolmogorov_smirnov
from prngfp.stats._samples.low_bits import low_bits
from prngfp.stats._samples.matrix_rank import matrix_rank
from prngfp.stats._samples.maximum_of_t import maximum_of_t
from prngfp.stats._samples.mean import mean_test
from prngfp.stats._samples.permutation import permutation
from prngfp.stats._samples.poker import poker
from prngfp.stats._samples.random_walk import random_walk
from prngfp.stats._samples.runs import runs, runs_up_down
from prngfp.stats._samples.serial import serial
from prngfp.stats._samples.variance import variance_test
from prngfp.stats._samples.weight_distribution import weight_distribution
from prngfp.stats._words.binary_rank import binary_rank
from prngfp.stats._words.bit_correlations import bit_correlations
from prngfp.stats._words.byte_frequencies import byte_frequencies
from prngfp.stats._words.differences import differences
from prngfp.stats._words.float_patterns import float_patterns
from prngfp.stats._words.lagged_sums import lagged_sums
from prngfp.stats._words.linear_complexity import linear_complexity
from prngfp.stats._words.residue_patterns import residue_patterns
from prngfp.stats._words.weight_autocorrelation import weight_autocorrelation
from prngfp.stats._words.weight_patterns import weight_patterns
from prngfp.stats._words.word_gaps import word_gaps
from prngfp.stats._words.word_lattice import word_lattice
from prngfp.stats._words.word_repeats import word_repeats
from prngfp.stats._words.word_spacings import word_spacings
from prngfp.stats._words.xor_weights import xor_weights

__all__ = [
    "Estimate",
    "Fit",
    "FitRow",
    "Moments",
    "Outcome",
    "Report",
    "SmallSampleWarning",
    "StressReport",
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
    "each",
    "estimate",
    "estimate_until",
    "every",
    "fit",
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
    "proportion",
    "quantile",
    "quick",
    "random_walk",
    "residue_patterns",
    "runs",
    "runs_up_down",
    "serial",
    "small_crush",
    "stress",
    "stress_reports",
    "time_average",
    "variance_test",
    "warm_up",
    "weight_autocorrelation",
    "weight_distribution",
    "weight_patterns",
    "word_gaps",
    "word_lattice",
    "word_repeats",
    "word_spacings",
    "xor_weights",
]
_publish(globals())
