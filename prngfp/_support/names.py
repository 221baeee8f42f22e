"""Public names for what private modules define, so that moving a module breaks no pickle."""

from types import FunctionType
from typing import Any, TypeVar

T = TypeVar("T")


def publish(namespace: dict[str, Any]) -> None:
    """Make all that a module exports pickle under that module's name. Pass it `globals()`."""
    for name in namespace.keys() & namespace["__all__"]:
        exported_by(namespace["__name__"], namespace[name])


def exported_by(module: str, value: T) -> T:
    """`value`, with `module` as its home and its methods', unless it has a public one already."""
    if isinstance(value, type | FunctionType) and "._" in (home := value.__module__):
        methods = (x for x in vars(value).values() if isinstance(value, type))
        for each in (value, *methods):
            if isinstance(each, type | FunctionType) and each.__module__ == home:
                each.__module__ = module
    return value
