"""What the database refuses, whatever writes to it."""

from datetime import date

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, models, transaction

from audit.models import Event
from registry.models import AddressAllocation, Registration
from tests.build import FEB, MAR, deregister, register

pytestmark = pytest.mark.django_db
ABC, FREE = 0x4A8443, 0x4A8410


def run(sql, *params):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql, params)


def allocate(registration, address, start, end=None, second=False):
    run(
        """INSERT INTO registry_addressallocation (aircraft_id, registration_id, address, valid_from, valid_to,
           is_second, voided, confirmed, basis, case_number)
           VALUES (%s, %s, %s, %s, %s, %s, FALSE, TRUE, 'manual', '')""",
        *(registration.aircraft_id, registration.pk, address, start, end, second),
    )


@pytest.fixture
def pair():
    """SE-ABC in January 2024, and SE-ABD from March on."""
    return deregister(register(), FEB).registration, register("SE-ABD", MAR)


@pytest.mark.parametrize(
    ("start", "end"), [("2024-01-10", "2024-01-11"), ("2023-01-01", "2024-01-02"), ("2024-01-31", "2024-02-20")]
)
def test_one_address_is_never_on_two_aircraft_even_in_the_past(pair, start, end):
    with pytest.raises(IntegrityError, match="one_aircraft_per_address"):
        allocate(pair[1], ABC, start, end)


@pytest.mark.parametrize(
    ("start", "end"), [("2024-02-01", "2024-02-02"), ("2023-01-01", "2024-01-01"), ("2024-01-10", "2024-01-10")]
)
def test_periods_are_half_open_and_may_be_empty(pair, start, end):
    allocate(pair[1], ABC, start, end)
    assert AddressAllocation.objects.filter(address=ABC).count() == 2


@pytest.mark.parametrize(
    ("table", "assignment", "rule"),
    [
        ("addressallocation", f"address = {ABC}, valid_from = '2024-01-15'", "one_aircraft_per_address"),
        ("addressallocation", "address = 1", "address_in_block"),
        ("addressallocation", "is_second = TRUE", "second_address_needs_exemption"),
        ("addressallocation", "valid_to = '2020-01-01'", "allocation_period_ordered"),
        ("registration", "mark = 'SE-ABC', registered_on = '2024-01-15'", "one_aircraft_per_mark"),
        ("registration", "mark = 'se-abc'", "well_formed"),
        ("registration", "aircraft_id = {first}, registered_on = '2024-01-15'", "one_mark_per_aircraft"),
    ],
)
def test_an_update_cannot_break_section_5(pair, table, assignment, rule):
    assignment = assignment.format(first=pair[0].aircraft_id)
    with pytest.raises(IntegrityError, match=rule):
        run(f"UPDATE registry_{table} SET {assignment} WHERE aircraft_id = %s", pair[1].aircraft_id)


def test_an_aircraft_has_one_address(pair):
    with pytest.raises(IntegrityError, match="one_address_per_aircraft"):
        allocate(pair[1], FREE, "2024-06-01")


def test_a_date_in_another_form_does_not_slip_past(pair):
    with pytest.raises(IntegrityError):
        allocate(pair[1], ABC, "20240110", "20240111")


@pytest.mark.parametrize("sql", ["UPDATE audit_event SET actor = 'x'", "DELETE FROM audit_event", "other"])
def test_events_cannot_be_changed_or_removed(sql):
    if sql == "other":
        replace = "INSERT OR REPLACE INTO audit_event SELECT * FROM audit_event"
        sql = replace if connection.vendor == "sqlite" else "TRUNCATE audit_event"
    with pytest.raises(IntegrityError, match="events cannot"):
        run(sql)


@pytest.mark.django_db(transaction=True)
def test_the_guards_outlive_a_migration_that_rebuilds_the_tables(pair):
    for model, name in ((AddressAllocation, "basis"), (Registration, "case_number"), (Event, "actor")):
        old, new = model._meta.get_field(name), models.CharField(max_length=250)
        new.set_attributes_from_name(name)
        new.model = model
        with connection.schema_editor() as editor:
            editor.alter_field(model, old, new)
            editor.alter_field(model, new, old)
    call_command("migrate", verbosity=0)
    with pytest.raises(IntegrityError, match="one_aircraft_per_address"):
        allocate(pair[1], ABC, date(2024, 1, 10), date(2024, 1, 11))
    with pytest.raises(IntegrityError, match="one_aircraft_per_mark"):
        run("UPDATE registry_registration SET mark = 'SE-ABC', registered_on = '2024-01-15' WHERE mark = 'SE-ABD'")
    with pytest.raises(IntegrityError, match="events cannot"):
        run("DELETE FROM audit_event")
