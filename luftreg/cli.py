"""The console script."""

import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "luftreg.settings")
    if sys.argv[1:2] == ["demo"]:
        os.environ["LUFTREG_DEMO"] = "true"  # before the settings choose a database
    execute_from_command_line()
