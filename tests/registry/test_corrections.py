import json
from datetime import date

import pytest

from audit.models import Event
from registry import refusals, workflows
from registry.models import ErasureRecord, Registration
from tests.build import APR, FEB, JAN, MAR, STAFF, address, deregister, equip, erase, legacy, manual, register

pytestmark = pytest.mark.django_db
FREED = {"acknowledged": ["never_programmed"]}


def test_a_correction_keeps_who_why_before_and_after(clerk):
    aircraft = register().aircraft
    workflows.correct_aircraft(clerk, aircraft, "Typo", year_built=1999)
    event = Event.objects.latest("seq")
    (change,) = json.loads(event.changes)
    assert (event.actor, event.reason, event.subject) == ("clerk", "Typo", aircraft.subject)
    assert (change["before"]["year_built"], change["after"]["year_built"]) == (None, 1999)


def test_a_correction_needs_a_reason():
    with pytest.raises(refusals.InvalidInput, match="reason"):
        workflows.correct_aircraft(STAFF, register().aircraft, " ", year_built=1999)


def test_corrected_dates_move_the_address_and_the_erasure_record():
    registration = register(on=FEB)
    record = deregister(registration, MAR)
    workflows.correct_registration(STAFF, registration, "Typo", registered_on=JAN, deregistered_on=APR)
    record.refresh_from_db()
    assert (record.allocation.valid_from, record.allocation.valid_to, record.opened_on) == (JAN, APR, APR)


def test_a_corrected_date_cannot_reach_into_another_aircrafts_time():
    erase(deregister(register()), MAR)
    second = register(on=APR)
    for day, refusal in ((JAN, refusals.MarkTaken), (date(2024, 2, 15), refusals.InQuarantine)):
        with pytest.raises(refusal):
            workflows.correct_registration(STAFF, second, "Typo", registered_on=day)


def test_a_correction_is_no_way_round_deregistration():
    with pytest.raises(refusals.InvalidInput, match="cannot deregister"):
        workflows.correct_registration(STAFF, register(), "Trick", deregistered_on=FEB)


def test_voiding_a_deregistration_restores_the_mark_and_the_address():
    registration = register()
    record = deregister(registration)
    workflows.void_deregistration(STAFF, registration, "Wrong aircraft")
    record.refresh_from_db()
    assert (registration.is_current, address(registration).valid_from, record.voided) == (True, JAN, True)


def test_a_deregistration_cannot_be_voided_once_the_address_has_moved_on():
    first = register("SE-001")
    erase(deregister(first))
    register("SE-002", APR, choice=manual(0x4A8400))
    with pytest.raises(refusals.AddressTaken, match="SE-002"):
        workflows.void_deregistration(STAFF, first, "Wrong aircraft")


def test_voiding_a_registration_frees_its_address_after_a_warning_and_deletes_nothing():
    registration = register()
    with pytest.raises(refusals.Unacknowledged, match="4A8443"):
        workflows.void_registration(STAFF, registration, "Wrong mark")
    workflows.void_registration(STAFF, registration, "Wrong mark", **FREED)
    register()
    assert list(Registration.objects.order_by("pk").values_list("voided", flat=True)) == [True, False]


def test_voiding_a_change_of_mark_gives_the_old_mark_back():
    old = register()
    workflows.void_registration(STAFF, workflows.change_mark(STAFF, old, "SE-LFV", FEB), "Mistake", **FREED)
    assert (Registration.objects.current().get(), address(old).hex) == (old, "4A8443")
    assert not ErasureRecord.objects.open()


def test_voiding_a_return_brings_the_quarantine_back():
    first = register()
    deregister(first)
    workflows.void_registration(STAFF, register(on=MAR, aircraft=first.aircraft), "Mistake", **FREED)
    with pytest.raises(refusals.InQuarantine):
        register(on=APR)


def test_voiding_an_erasure_brings_the_quarantine_back():
    registration = register()
    equip(registration)
    record = erase(deregister(registration))
    workflows.void_erasure(STAFF, record.lines.get(), "Wrong work order")
    with pytest.raises(refusals.InQuarantine):
        register(on=APR)


def test_a_corrected_address_takes_over_the_quarantine():
    record = deregister(register("SE-OLD", choice=legacy(0x4A8444)))
    workflows.correct_address(STAFF, record.allocation, legacy(0x4A8443), "Typo", **FREED)
    with pytest.raises(refusals.InQuarantine):
        register("SE-ABC", APR)
    assert register("SE-ABD", APR).is_current


def test_a_clerk_corrects_but_does_not_void(clerk):
    registration = register("SE-001")
    with pytest.raises(refusals.NotPermitted):
        workflows.void_registration(clerk, registration, "Mistake", **FREED)
    with pytest.raises(refusals.NotPermitted):
        workflows.correct_address(clerk, address(registration), manual(), "Mistake", **FREED)


def test_an_address_kept_through_a_change_of_mark_is_corrected_under_both_marks():
    old = register(choice=legacy(0x4A80CE))
    new = workflows.change_mark(STAFF, old, "SE-LFV", FEB)
    with pytest.raises(refusals.WrongState, match="change of mark"):
        workflows.correct_address(STAFF, address(new), workflows.AddressChoice(), "Typo", **FREED)
    workflows.correct_address(STAFF, address(new), legacy(0x4A80CF), "Typo", **FREED)
    assert [a.hex for a in old.aircraft.allocations.live()] == ["4A80CF", "4A80CF"]
