"""The allocation rules as plain Python: dataclasses in, dataclasses out."""

from allocation.engine.allocate import allocate
from allocation.engine.data import Entry, Inputs, Pin, Result, Rules, Verdict
from allocation.engine.errors import Refused

__all__ = ["Entry", "Inputs", "Pin", "Refused", "Result", "Rules", "Verdict", "allocate"]
