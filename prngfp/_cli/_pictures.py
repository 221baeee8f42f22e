"""The flag --plot."""

from collections.abc import Callable
from pathlib import Path

from prngfp._support.extras import require


def check_picture(path: Path) -> None:
    """Refuse now what could only fail once the work is done."""
    require("matplotlib", "plot", "--plot")
    from matplotlib.backend_bases import FigureCanvasBase

    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"--plot must name a picture, such as study.png, got {str(path)!r}")
    if not path.parent.is_dir():
        raise ValueError(f"--plot names the folder {str(path.parent)!r}, which does not exist")


def save_picture(draw: Callable[..., object], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4), layout="constrained")
    draw(ax=figure.add_subplot())
    figure.savefig(path, dpi=150)
