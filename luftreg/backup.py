"""A backup is a ZIP of JSON lines, one file per table, and the same from either database.

Its manifest names the migrations that the rows belong to. Restoring builds that schema, loads the
rows and migrates on, so a backup opens in every later version.
"""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from audit.actors import Actor
from audit.bulk import analyze, insert_rows, reset_sequences
from audit.locking import snapshot
from audit.log import log
from audit.progress import Progress, silent

FORMAT = 1
MANIFEST = "luftreg-backup.json"
# Sign-in state and files that wait for confirmation are not part of the register.
TRANSIENT = ("django_session", "exchange_upload", "axes_")


def write_backup(actor: Actor, file: IO[bytes], progress: Progress = silent) -> None:
    """Works on a database that is not migrated to this version too, as before an upgrade."""
    log(actor, "register.backed_up", "register")
    tables = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, snapshot():
        migrations = sorted(MigrationRecorder(connection).applied_migrations())
        for model in _models_at(migrations):
            table, digest = model._meta.db_table, hashlib.sha256()
            if table.startswith(TRANSIENT):
                continue
            progress(f"Copying {table}")
            names = [field.attname for field in model._meta.fields]
            with archive.open(f"{table}.jsonl", "w", force_zip64=True) as member:
                for row in model._base_manager.order_by("pk").values_list(*names).iterator():
                    line = json.dumps(row, default=str).encode() + b"\n"
                    digest.update(line)
                    member.write(line)
            tables[table] = {"columns": names, "sha256": digest.hexdigest()}
        archive.writestr(MANIFEST, json.dumps({"format": FORMAT, "migrations": migrations, "tables": tables}, indent=1))


def read_manifest(file: IO[bytes]) -> dict[str, Any]:
    """Reads the whole backup, and refuses one that is damaged or from a later version."""
    try:
        with zipfile.ZipFile(file) as archive:
            manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
            manifest["migrations"] = [tuple(key) for key in manifest["migrations"]]
            known = MigrationExecutor(connection).loader.graph.nodes
            if manifest["format"] != FORMAT or not all(key in known for key in manifest["migrations"]):
                raise CommandError("The backup is from a later version of Luftreg. Upgrade, and then restore it.")
            for model in _models_at(manifest["migrations"]):
                if not (table := model._meta.db_table).startswith(TRANSIENT):
                    with archive.open(f"{table}.jsonl") as member:
                        if hashlib.file_digest(member, "sha256").hexdigest() != manifest["tables"][table]["sha256"]:  # type: ignore[call-overload]
                            raise ValueError(f"{table} does not match its checksum")
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise CommandError(
            f"The file is not a Luftreg backup, or is damaged ({error}). Nothing was changed."
        ) from error
    return manifest


def holds_a_register() -> bool:
    tables = set(connection.introspection.table_names())
    with connection.cursor() as cursor:
        for table in tables & {"registry_aircraft", "registry_owner", "auth_user"}:
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def restore_backup(actor: Actor, file: IO[bytes], manifest: dict[str, Any], progress: Progress = silent) -> None:
    """Replaces the whole database in one transaction."""
    applied = sorted(MigrationRecorder(connection).applied_migrations())
    # SQLite changes its schema inside a transaction only with foreign keys off beforehand.
    with connection.constraint_checks_disabled(), transaction.atomic(), zipfile.ZipFile(file) as archive:
        cascade = " CASCADE" if connection.vendor == "postgresql" else ""
        _execute(f"DROP TABLE IF EXISTS {{}}{cascade}", [*_tables(_models_at(applied)), "django_migrations"])
        MigrationExecutor(connection).migrate(_leaves(manifest["migrations"]))
        models = _models_at(manifest["migrations"])
        if connection.vendor == "postgresql":  # migrations leave foreign keys checked row by row
            connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
        _execute("DELETE FROM {}", _tables(models))  # what the migrations seeded
        for model in models:
            if described := manifest["tables"].get(table := model._meta.db_table):
                progress(f"Restoring {table}")
                fields: list[Any] = [model._meta.get_field(name) for name in described["columns"]]
                with archive.open(f"{table}.jsonl") as member:
                    rows = _stored(member, fields)
                    while chunk := list(islice(rows, 5000)):
                        insert_rows(table, [field.column for field in fields], chunk)
        reset_sequences(models)
        analyze(models)
        connection.check_constraints()
        call_command("migrate", verbosity=0, interactive=False)  # which also puts §5 and the log's guards back
        log(actor, "register.restored", "register")


def _stored(lines: IO[bytes], fields: list[Any]) -> Iterator[list[Any]]:
    database = transaction.get_connection()
    for line in lines:
        yield [f.get_db_prep_save(f.to_python(v), database) for f, v in zip(fields, json.loads(line), strict=True)]


def _leaves(migrations: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The last migration of each app; their names sort in order."""
    return list(dict(sorted(migrations)).items())


def _models_at(migrations: list[tuple[str, str]]) -> list[type[Model]]:
    loader = MigrationExecutor(connection).loader
    known = [key for key in migrations if key in loader.graph.nodes]
    models = loader.project_state(_leaves(known)).apps.get_models(include_auto_created=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def _tables(models: list[type[Model]]) -> list[str]:
    return [model._meta.db_table for model in models]


def _execute(statement: str, tables: list[str]) -> None:
    with connection.cursor() as cursor:
        for table in tables:
            cursor.execute(statement.format(connection.ops.quote_name(table)))
