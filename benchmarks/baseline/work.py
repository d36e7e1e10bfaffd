from pathlib import Path

import tablib
from import_export.resources import modelresource_factory

from benchmarks.baseline.models import COLUMNS, Row
from benchmarks.timing import Figures, page_seconds, seconds


def load(path: str) -> Figures:
    def run() -> None:
        rows = tablib.Dataset().load(Path(path).read_text(encoding="utf-8"), "csv")
        rows.headers = [COLUMNS.get(header, header) for header in rows.headers]
        modelresource_factory(Row)().import_data(rows, raise_errors=True, use_transactions=True)
        assert Row._default_manager.count() == len(rows)

    return {"import": seconds(run)}


def export() -> Figures:
    return {"export": seconds(lambda: modelresource_factory(Row)().export().csv, 5)}


def pages() -> Figures:
    return page_seconds({"list": "/admin/baseline/row/"})
