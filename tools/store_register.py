"""Writes the sample register, as this version stores it, to tests/luftreg/stored/VERSION."""

import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from tools.site import ROOT, Site

if __name__ == "__main__":
    folder = ROOT / "tests/luftreg/stored" / sys.argv[1]
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch, Site(Path(scratch), LOGNAME="sample") as site:
        site.run("migrate")
        site.python("from luftreg import sample; sample.build(sample.accounts(), 12)")
        site.run("export_audit", folder / "audit.zip", "--personal-data")
        site.run("backup", folder / "backup.zip")
        with closing(sqlite3.connect(Path(scratch) / "data/luftreg.sqlite3")) as database:
            (folder / "register.sql").write_text("\n".join(database.iterdump()) + "\n")
