"""The NumPy bit generator. Stored pickles name this folder and its class, so neither may move."""

from prngfp._interop.callbacks.bit_generator import CalledBack

__all__ = ["CalledBack"]
CalledBack.__module__ = __name__
