"""How evenly points made of successive values fill a grid."""

from functools import partial

from prngfp._core.settings import settings_first
from prngfp._support.call import call
from prngfp.stats._toolkit.counting import MAX_CELLS, cell_numbers, count_cells
from prngfp.stats._toolkit.edges import in_bins
from prngfp.stats._toolkit.folds import Test, in_groups, verdict
from prngfp.stats._toolkit.grid import check_bins, check_dimensions
from prngfp.stats._toolkit.pearson import compare_counts


@settings_first("sample")
def serial(dimensions: int = 2, bins: int = 10) -> Test:
    """The chi-square test that non-overlapping points fill `bins**dimensions` cells evenly.

    >>> import prngfp as pf
    >>> sample = pf.to_array(pf.uniforms(pf.presets.randu(1)), 300_000)
    >>> serial(dimensions=2, bins=20)(sample).passed(), serial(3, 20)(sample).passed()
    (True, False)

    See also: `collision` and `birthday_spacings`, which need far fewer points than cells.
    """
    dimensions = check_dimensions(dimensions)
    bins = check_bins(bins, dimensions, MAX_CELLS)
    fold = count_cells(bins**dimensions, partial(cell_numbers, bins=bins), compare_counts)
    meaning = f"Groups of {dimensions} successive values do not fill their space evenly."
    made = call(serial, dimensions=dimensions, bins=bins)
    return verdict(made, "serial", meaning, in_groups(dimensions, fold), in_bins(bins))
