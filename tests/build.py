"""Small registers for tests, made through the real workflows."""

from datetime import date
from itertools import count

from audit.actors import CommandActor
from registry import workflows
from registry.models import Aircraft, Owner
from registry.workflows import AddressChoice, Terms

STAFF = CommandActor()
JAN, FEB, MAR, APR = (date(2024, month, 1) for month in (1, 2, 3, 4))
_serials = count(1)


def airframe(**details):
    return Aircraft(**{"aircraft_type": "PIPER-PA28", "serial_number": f"T-{next(_serials)}", **details})


def person(name="Testa Persson", postal_address="Provgatan 1"):
    return Owner(kind="person", name=name, postal_address=postal_address)


def manual(address=None):
    return AddressChoice("manual", address)


def legacy(address, assigned_on=None):
    return AddressChoice("legacy", address, assigned_on)


def register(mark="SE-ABC", on=JAN, aircraft=None, **options):
    return workflows.register_aircraft(STAFF, aircraft or airframe(), mark, on, **options)


def equip(registration, kind="transponder", acknowledged=("twin",), **options):
    return workflows.add_equipment(STAFF, registration.aircraft, kind, acknowledged=acknowledged, **options)


def deregister(registration, on=FEB):
    return workflows.deregister_aircraft(STAFF, registration, on, "scrapped")


def erase(record, on=MAR):
    for line in record.lines.waiting():
        workflows.record_erasure(STAFF, line, "erased", on, "Test Avionics", "WO-1")
    return workflows.close_erasure_record(STAFF, record, on, no_equipment_statement="The owner says so.")


def exempt(aircraft, effect, valid_to=None, valid_from=JAN):
    return workflows.request_and_grant_exemption(
        STAFF, aircraft, effect, Terms(valid_from, valid_to), reasons="Test", case_number="TSL 1", equipment="ELT"
    )


def address(registration):
    return registration.allocations.current().get(is_second=False)
