from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from exchange.commands import RegisterCommand
from exchange.exports.package import read_head
from oversight.verification import verify_register


class Command(RegisterCommand):
    help = "Checks the chain of events, and every record against it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--against", type=Path, metavar="FILE.zip", help="an earlier auditors' package")

    def handle(self, *args: Any, **options: Any) -> None:
        earlier = None
        if options["against"]:
            with Path(options["against"]).open("rb") as file:
                earlier = read_head(file)
        verdict = verify_register(earlier, self.progress)
        if verdict.problems:
            self.stdout.write("\n".join(verdict.problems))
            raise CommandError(f"The register does not verify. Problems: {len(verdict.problems)}.")
        self.stdout.write(f"OK: {verdict.events} events and {verdict.records} records. Head: {verdict.head}")
        if earlier:
            self.stdout.write(f"The log agrees with the package, which ends at event {verdict.compared_to}.")
