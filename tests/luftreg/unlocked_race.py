"""The control: 16 processes register with no lock and no transaction, all checking before any writes."""

import multiprocessing
from contextlib import nullcontext
from unittest.mock import patch

from django.db import DatabaseError, connection

from registry.workflows import registration
from tests.build import register


def race(marks, check):
    """`check` names the workflow's last check before the write that is raced for."""
    context = multiprocessing.get_context("fork")
    barrier, results, real = context.Barrier(len(marks)), context.Queue(), getattr(registration, check)

    def check_then_wait(*arguments):
        cautions = real(*arguments)
        barrier.wait(60)
        return cautions

    def attempt(mark):
        try:
            results.put(f"registered {register(mark, distinct=True)}")
        except DatabaseError as error:
            results.put(f"refused by the database: {error}".replace("\n", " "))

    connection.close()
    with (
        patch("audit.log.write_lock", nullcontext),
        patch("audit.log.append"),
        patch.object(registration, check, check_then_wait),
    ):
        processes = [context.Process(target=attempt, args=[mark]) for mark in marks]
        for process in processes:
            process.start()
        print("\n".join(results.get(timeout=90) for _ in marks))
