from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.db import connection

from audit.actors import CommandActor
from exchange.commands import RegisterCommand, replacing
from luftreg.backup import write_backup


class Command(RegisterCommand):
    help = "Writes a consistent copy of the register, also while the server runs."
    needs_register = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        if "audit_event" not in connection.introspection.table_names():
            raise CommandError(f"There is no register to back up, in {settings.DATA_DIR} or at DATABASE_URL.")
        with replacing(options["file"]) as file:
            write_backup(CommandActor(), file, self.progress)
        self.stdout.write(f"Wrote {options['file']}")
