"""Measuring inside a process that has Django set up."""

import resource
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from django.contrib.auth.models import Group, User
from django.db import connection
from django.test import Client

Figures = dict[str, float]


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def page_seconds(pages: dict[str, str]) -> Figures:
    """Each page's median time through the whole middleware stack, and its size."""
    if connection.vendor == "postgresql":  # as autovacuum does within a minute of an import
        connection.cursor().execute("VACUUM ANALYZE")
    client, figures = Client(headers={"Host": "localhost"}), Figures()
    roles = Group.objects.filter(name="clerk")  # the baseline has none, and gets a superuser
    user, _made = User.objects.get_or_create(username="bench", is_superuser=not roles, is_staff=True)
    user.groups.set(roles)
    client.force_login(user)
    for name, url in pages.items():
        response = client.get(url)
        assert response.status_code == 200, url
        figures |= {name: seconds(partial(client.get, url), 60), f"{name} kB": len(response.content) / 1000}
    return figures
