"""More rows for the table in `tests/world.py`, one module a feature.

Each has `ADDRESSES` in the same form, and may have `build(w, text)` to add its own records.
"""
