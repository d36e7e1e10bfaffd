"""Trigram indexes, by which PostgreSQL finds a part of a type or a name without reading every row."""

from typing import Any

from django.db import migrations


def add_indexes(apps: Any, schema_editor: Any) -> None:
    if schema_editor.connection.vendor == "postgresql":
        schema_editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        for table in ("registry_aircraft", "registry_owner"):
            schema_editor.execute(f"CREATE INDEX {table}_trigrams ON {table} USING gin (search_key gin_trgm_ops)")


class Migration(migrations.Migration):
    dependencies = [("registry", "0002_roles_and_reserved_ranges")]
    operations = [migrations.RunPython(add_indexes)]
