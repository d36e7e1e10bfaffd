from datetime import date, timedelta

import pytest
import time_machine
from django.utils.timezone import localdate

from audit.models import Event
from registry import refusals, workflows
from registry.models import Aircraft, Owner, Registration
from tests.build import FEB, JAN, MAR, STAFF, address, airframe, deregister, exempt, legacy, manual, person, register

pytestmark = pytest.mark.django_db


def test_a_letter_mark_gets_the_letter_methods_address():
    allocation = address(register("se lfv"))
    assert (allocation.hex, allocation.basis, allocation.confirmed) == ("4AB0D6", "derived", True)


def test_a_letter_mark_cannot_have_another_address_without_an_exemption():
    with pytest.raises(refusals.ExemptionNeeded, match="§3.*4A8443"):
        register(choice=manual(0x4A8400))


def test_a_digit_mark_gets_the_lowest_address_never_used():
    first = register("SE-001")
    assert (address(first).hex, address(first).basis) == ("4A8400", "manual")
    workflows.void_registration(STAFF, first, "Mistake", acknowledged=["never_programmed"])
    assert address(register("SE-002")).hex == "4A8401"


@pytest.mark.parametrize(
    ("chosen", "cause"),
    [(0x4A8443, "belongs to the mark SE-ABC"), (0x4A8001, "reserved range"), (0x4AEB5B, "reserved range")],
)
def test_a_manual_address_stays_out_of_the_letter_space_and_reserved_ranges(chosen, cause):
    with pytest.raises(refusals.ExemptionNeeded, match=cause) as refusal:
        register("SE-001", choice=manual(chosen))
    assert refusal.value.provision == 4


def test_a_manual_address_lies_in_the_block():
    with pytest.raises(refusals.InvalidInput, match="outside"):
        register("SE-001", choice=manual(0xA3E688))


def test_the_suggestion_follows_the_reserved_ranges():
    reserved = workflows.reserve_range(STAFF, 0x4A8400, 0x4A8420, "Test")
    assert workflows.suggest_address() == 0x4A843B
    workflows.change_reserved_range(STAFF, reserved, "Done", first=0x4A8400, last=0x4A8420, reason="Test", lifted=True)
    assert workflows.suggest_address() == 0x4A8400


def test_a_refusal_names_the_aircraft_in_the_way_and_changes_nothing():
    holder = register("SE-001", choice=manual(0x4A8400))
    events = Event.objects.count()
    with pytest.raises(refusals.AddressTaken, match=f"§5.*SE-001.*{holder.aircraft.serial_number}"):
        register("SE-002", choice=manual(0x4A8400))
    with pytest.raises(refusals.MarkTaken, match=holder.aircraft.serial_number):
        register("SE-001")
    assert (Aircraft.objects.count(), Registration.objects.count(), Event.objects.count()) == (1, 1, events)


def test_an_airframe_has_one_mark():
    register(aircraft=airframe(serial_number="7"))
    with pytest.raises(refusals.MarkTaken, match="already registered as SE-ABC"):
        register("SE-ABD", aircraft=airframe(serial_number="7"))
    assert register("SE-ABD", aircraft=airframe(serial_number="7"), distinct=True).is_current


def test_an_address_from_before_march_2003_may_lie_in_a_reserved_range():
    allocation = address(register(choice=legacy(0x4A80CE, date(1999, 5, 1))))
    assert (allocation.basis, allocation.assigned_on) == ("legacy", date(1999, 5, 1))


def test_an_address_from_march_2003_on_is_not_a_section_6_address():
    with pytest.raises(refusals.InvalidInput, match="§6"):
        register(choice=legacy(0x4A80CE, date(2003, 3, 1)))
    with pytest.raises(refusals.InvalidInput, match="built in 2010"):
        register(aircraft=airframe(year_built=2010), choice=legacy(0x4A80CE))


def test_a_mark_whose_address_an_old_aircraft_keeps_needs_an_exemption():
    register("SE-OLD", choice=legacy(0x4A8443))
    with pytest.raises(refusals.AddressTaken, match="SE-OLD.*exemption from §3"):
        register("SE-ABC")
    exemption = exempt(airframe(), "manual_address")
    assert address(register("SE-ABC", aircraft=exemption.aircraft, choice=manual())).exemption == exemption


def test_an_annex_7_mark_needs_an_acknowledgement():
    with pytest.raises(refusals.Unacknowledged, match="Annex 7"):
        register("SE-SOS")
    assert register("SE-SOS", acknowledged=["annex_7"]).is_current


@time_machine.travel("2024-06-30 22:30 +0000", tick=False)
def test_today_is_swedens_and_no_decision_is_dated_later():
    assert register(on=date(2024, 7, 1)).is_current
    with pytest.raises(refusals.InvalidInput, match="future"):
        register("SE-ABD", on=date(2024, 7, 2))


def test_a_registration_cannot_be_backdated_into_the_last_one():
    deregister(register("SE-001"), MAR)
    with pytest.raises(refusals.MarkTaken, match="until 2024-03-01"):
        register("SE-001", on=FEB)


def test_an_auditor_cannot_register(auditor):
    with pytest.raises(refusals.NotPermitted):
        workflows.register_aircraft(auditor, airframe(), "SE-ABC", JAN)


def test_overlong_text_is_refused_on_both_databases():
    with pytest.raises(refusals.InvalidInput, match="serial_number"):
        register(aircraft=airframe(serial_number="9" * 61))


def test_an_organisation_is_known_by_name_and_a_person_by_name_and_address():
    register("SE-AAA", owners=[Owner(name="Åby Flygklubb"), person()])
    register("SE-AAB", owners=[Owner(name="åby  flygklubb"), person(), person(postal_address="Annan väg 2")])
    assert sorted(o.ownerships.count() for o in Owner.objects.all()) == [1, 2, 2]


def test_a_reserved_mark_goes_only_to_its_applicant():
    reservation = workflows.reserve_mark(STAFF, "SE-RES", Owner(name="Buyer AB"), localdate())
    with pytest.raises(refusals.MarkTaken, match="Buyer AB"):
        register("SE-RES", owners=[Owner(name="Other AB")])
    with pytest.raises(refusals.MarkTaken, match="Buyer AB"):
        register("SE-OLD", choice=legacy(0x4AC8B3))
    register("SE-RES", owners=[Owner(name="Buyer AB")])
    reservation.refresh_from_db()
    assert reservation.status == "used"


def test_a_reservation_lapses_by_itself():
    workflows.reserve_mark(STAFF, "SE-RES", Owner(name="Buyer AB"), localdate())
    with time_machine.travel(localdate() + timedelta(days=1)):
        assert register("SE-RES").is_current


def test_a_mark_in_use_cannot_be_reserved():
    register()
    with pytest.raises(refusals.MarkTaken):
        workflows.reserve_mark(STAFF, "SE-ABC", Owner(name="Buyer AB"), localdate())


def test_likely_slips_need_an_acknowledgement():
    first = register(aircraft=airframe(aircraft_type="CESSNA-172", serial_number="46518"))
    with pytest.raises(refusals.Unacknowledged, match="may be CESSNA-172.*SE-ABC"):
        register("SE-ABD", aircraft=airframe(aircraft_type="Cessna 172N", serial_number="46518"))
    with pytest.raises(refusals.Unacknowledged, match="built in 2025"):
        register("SE-ABD", aircraft=airframe(year_built=2025))
    workflows.add_equipment(STAFF, first.aircraft, "transponder")
    with pytest.raises(refusals.Unacknowledged, match="already on board"):
        workflows.add_equipment(STAFF, first.aircraft, "transponder")
