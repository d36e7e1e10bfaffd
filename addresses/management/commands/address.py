import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from addresses.conversion import convert
from addresses.encoding import BLOCK, EncodingError


class Command(BaseCommand):
    help = "Converts marks and addresses. Uses no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("values", nargs="+", metavar="VALUE", help="a mark, or an address in any notation")
        parser.add_argument("--json", action="store_true", help="print a JSON list")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            results = [convert(value) for value in options["values"]]
        except EncodingError as error:
            raise CommandError(str(error)) from error
        for result in results:
            if result["decimal"] is None:
                self.stderr.write(f"{result['mark']} has a digit, so its address is assigned by hand (§4).")
            elif result["decimal"] not in BLOCK:
                self.stderr.write(f"{result['hex']} is not a Swedish address.")
        if options["json"]:
            self.stdout.write(json.dumps(results, indent=2))
            return
        for result in results:
            self.stdout.write("  ".join("-" if value is None else str(value) for value in result.values()))
