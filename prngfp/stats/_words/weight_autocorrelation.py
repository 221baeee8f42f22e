"""Correlation between the Hamming weights of words that lie far apart."""

import math
from functools import partial

import numpy as np

from prngfp._core.settings import settings_first
from prngfp._support import checks
from prngfp._support.arrays import Block, Floats
from prngfp._support.call import call
from prngfp.stats._toolkit.findings import Finding
from prngfp.stats._toolkit.scores import least_of
from prngfp.stats._toolkit.words import WordTest, after, frame_totals, too_few, word_test


def _power(bits: int, weights: Block) -> Floats:
    from scipy.fft import rfft

    spectrum = rfft(weights - np.float32(bits / 2))
    power: Floats = (np.square(spectrum.real) + np.square(spectrum.imag)).astype(np.float64)
    return power


def _finish(bits: int, power: Floats, frames: int, length: int) -> Finding:
    from scipy.fft import irfft

    n, lags = frames * length, length // 2
    if n < 4096:
        raise too_few()
    scores = np.abs(irfft(power)[1:lags]) / (bits / 4 * math.sqrt(n))
    lag = int(scores.argmax()) + 1
    return least_of(math.erfc(scores.max() / math.sqrt(2)), lags - 1, {"where": f"lag {lag:,}"})


@settings_first("words")
def weight_autocorrelation(bits: int = 32, lags: int = 2048) -> WordTest:
    """A test on the largest correlation between numbers of ones, at any lag below `lags`.

    It reads frames of `2 * lags` words, each as a circle, and finds all lags by Fourier transform.

    >>> import prngfp as pf
    >>> words = list(pf.take(1000)(pf.integers(pf.mt19937(1))))
    >>> weight_autocorrelation()(words * 5).details["where"]
    'lag 1,000'

    See also: `weight_patterns`, `stress`.
    """
    bits, lags = checks.integer("bits", bits, 1, 64), checks.integer("lags", lags, 2, 2**22)
    fold = frame_totals(2 * lags, partial(_power, bits), partial(_finish, bits))
    meaning = (
        "Each word resembles one a fixed distance before it, so distant draws are not independent."
    )
    origin = call(weight_autocorrelation, bits=bits, lags=lags)
    return word_test(
        origin, "weight autocorrelation", meaning, 2**bits, after(np.bitwise_count, fold)
    )
