"""Fifty signed-in users who read and write without pause on loopback, while an import runs."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from string import ascii_uppercase, digits

import requests

from tools.site import Site, Visitor

USERS, SECONDS = 50, 60
PAGES = ["/", "/aircraft/", "/search/?q=test-1", "/addresses/?state=presumed", "/map/", "/marks/SE-ZAA/"]


def crowd(site: Site, register_file: Path) -> Counter[str]:
    url = site.serve()
    site.add_users({f"user{number}": "clerk" for number in range(USERS)})
    with ThreadPoolExecutor(USERS) as pool:
        visitors = list(pool.map(lambda number: Visitor(url, f"user{number}"), range(USERS)))
        deadline = time.monotonic() + SECONDS
        sessions = [pool.submit(_work, visitor, number, deadline) for number, visitor in enumerate(visitors)]
        time.sleep(SECONDS / 6)
        site.run("import_register", register_file)
        outcome = sum((session.result() for session in sessions), Counter[str]())
    site.run("verify_audit")
    return outcome


def _work(visitor: Visitor, number: int, deadline: float) -> Counter[str]:
    random, outcome = Random(number), Counter[str]()
    # Marks with a digit, so that all race for the suggested address.
    marks = (f"SE-{number:02}{last}" for last in ascii_uppercase + digits)
    while time.monotonic() < deadline:
        try:
            if random.random() < 0.2 and (mark := next(marks, None)):
                page = visitor.check_registration(mark, mark)
                page.raise_for_status()
                page = visitor.submit(page, step="confirm")
                page.raise_for_status()
                outcome["registered" if page.history else "asked to check again"] += 1
            else:
                visitor.open(random.choice(PAGES)).raise_for_status()
                outcome["pages read"] += 1
        except requests.RequestException:
            outcome["errors"] += 1
    return outcome
