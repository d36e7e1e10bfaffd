from typing import Any

from exchange.imports import import_register
from exchange.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Loads a register file, or updates the register from a later one."

    def handle(self, *args: Any, **options: Any) -> None:
        self.run_import(import_register, options)
