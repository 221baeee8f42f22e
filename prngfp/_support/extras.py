"""Optional dependencies."""

from importlib.util import find_spec


def require(module: str, extra: str, user: str) -> None:
    """Fail with the name of the extra that installs `module`, if it is missing."""
    try:
        found = find_spec(module) is not None
    except ImportError:
        found = False
    if not found:
        raise ModuleNotFoundError(
            f"{user} needs {module}, which comes with the extra prngfp[{extra}]: "
            f'run pip install ".[{extra}]" in the checkout, or pip install {module}',
            name=module,
        )
