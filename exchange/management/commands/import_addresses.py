from typing import Any

from exchange.imports import import_addresses
from exchange.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Confirms or replaces presumed addresses from a list with the columns mark, address and assigned_on."

    def handle(self, *args: Any, **options: Any) -> None:
        self.run_import(import_addresses, options)
