"""Triggers by which the database refuses to change or remove an event.

They are put in place after every `migrate`, not in one migration, because SQLite drops a table's
triggers whenever a later migration rebuilds the table.
"""

from typing import Any

from django.db import connections, transaction

_REFUSE = "BEGIN SELECT RAISE(ABORT, 'events cannot be changed or removed'); END"
_STATEMENTS = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS event_no_update BEFORE UPDATE ON audit_event {_REFUSE}",
        f"CREATE TRIGGER IF NOT EXISTS event_no_delete BEFORE DELETE ON audit_event {_REFUSE}",
        # INSERT OR REPLACE removes a row without firing the delete trigger.
        f"""CREATE TRIGGER IF NOT EXISTS event_no_replace BEFORE INSERT ON audit_event
            WHEN EXISTS (SELECT 1 FROM audit_event WHERE seq = NEW.seq) {_REFUSE}""",
    ],
    "postgresql": [
        """CREATE OR REPLACE FUNCTION refuse_event_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
           RAISE integrity_constraint_violation USING MESSAGE = 'events cannot be changed or removed';
           END $$""",
        """CREATE OR REPLACE TRIGGER event_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_event
           FOR EACH STATEMENT EXECUTE FUNCTION refuse_event_change()""",
    ],
}
_REMOVALS = {
    "sqlite": [f"DROP TRIGGER IF EXISTS event_no_{verb}" for verb in ("update", "delete", "replace")],
    "postgresql": ["DROP TRIGGER IF EXISTS event_no_change ON audit_event"],
}


def install(using: str = "default", **kwargs: Any) -> None:
    _run(_STATEMENTS, using)


def remove(using: str = "default") -> None:
    """For replacing a whole register; call `install` before the transaction ends."""
    _run(_REMOVALS, using)


def _run(statements: dict[str, list[str]], using: str) -> None:
    connection = connections[using]
    if "audit_event" in connection.introspection.table_names():
        with transaction.atomic(using), connection.cursor() as cursor:
            for statement in statements[connection.vendor]:
                cursor.execute(statement)
