"""The console script."""

import io
import os
import sys

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "luftreg.settings")
    if sys.argv[1:2] == ["demo"]:
        os.environ["LUFTREG_DEMO"] = "true"  # before the settings choose a database
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal without § or å gets an escape, not a crash
        sys.stdout.reconfigure(errors="backslashreplace")
    execute_from_command_line()
