"""The client of a store of personal keys. docs/reference/person-store.md has its tables."""

from .cache import People
from .options import named_by

__all__ = ["People", "named_by"]
