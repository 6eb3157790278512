"""No subquery may read a whole season again for each row of its query.

SQLite has no statistics here, so it plans for seven members as it would for 350,000.
"""

import re

# A step of the ORM's that reads a whole table, or all of one season, run or batch.
# A season has few runs and residences.
BROAD = re.compile(
    r"SCAN [U-Z]\d|SEARCH [U-Z]\d (?!.*allocation_(run|residence)_)"
    r".*\(((season|run|batch)_id|year|kind|state|subject)=\?\)"
)
_seen, faults = set(), []


def watch(connection, **kwargs):
    if connection.vendor == "sqlite" and _explained not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _explained)


def _explained(execute, sql, params, many, context):
    if not (many or sql.startswith("EXPLAIN") or sql in _seen) and "(SELECT" in sql:
        _seen.add(sql)
        cursor = context["connection"].create_cursor()
        plan = cursor.execute(f"EXPLAIN QUERY PLAN {sql}", params).fetchall()
        repeated = {step for step, _parent, _, text in plan if text.startswith("CORRELATED")}
        broad = [text for _, parent, _, text in plan if parent in repeated and BROAD.match(text)]
        faults.extend(f"{text}, in: {sql}" for text in broad)
    return execute(sql, params, many, context)
