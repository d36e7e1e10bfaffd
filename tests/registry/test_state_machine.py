"""Any order of workflows keeps §5 and the quarantine, and ends in a result or a refusal."""

import inspect
import os
from collections import Counter
from datetime import date, timedelta
from itertools import combinations

import pytest
import time_machine
from django.db import transaction
from django.utils.timezone import localdate
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from addresses.models import ReservedRange
from audit.models import Event
from oversight.compliance import BREACH, check_register
from oversight.verification import verify_register
from registry import models as m
from registry import workflows as w
from registry.refusals import Refusal
from tests.build import STAFF, airframe, deregister, equip, erase, exempt, legacy, manual, person, register

# Few marks and addresses, so that they collide. "reissued" is left out: it records a real breach.
MARKS = ["SE-ABC", "SE-ABD", "SE-001", "SE-002", "SE-ABE"]
ADDRESSES = [0x4A8443, 0x4A8444, 0x4A8400, 0x4A8401]
CHOICES = [w.AddressChoice()] * 6 + [manual(), *map(manual, ADDRESSES), *map(legacy, ADDRESSES)]
OK = {
    "acknowledged": [
        "waived",
        "never_programmed",
        "already_erased",
        "had_legacy",
        "mark_not_erased",
        "reserved",
        "not_recorded",
    ]
}
START = date(2024, 6, 1)
succeeded = Counter()


class Register(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.atomic = transaction.atomic()
        self.atomic.__enter__()
        self.travel = time_machine.travel(START)
        self.clock = self.travel.start()

    def teardown(self):
        try:
            assert verify_register().problems == []
            # Correcting a past address to a §6 one may truly show that it was given up.
            assert {f.check for f in check_register() if f.severity == BREACH} <= {"old_address_given_up"}
        finally:
            self.travel.stop()
            transaction.set_rollback(True)
            self.atomic.__exit__(None, None, None)

    @initialize()
    def begin(self):
        first = register("SE-ABC", owners=[person()])
        equip(first), equip(first, "elt")
        for effect in ("manual_address", "placement", "second_address", "waiver"):
            exempt(first.aircraft, effect)
        gone = register("SE-ABD")
        equip(gone)
        deregister(gone)
        exempt(gone.aircraft, "waiver")
        erase(deregister(register("SE-001")))

    @rule(random=st.randoms(use_true_random=True))
    def act(self, random):
        for _ in range(4):
            name, call = random.choice(list(self.calls(random).items()))
            try:
                call(getattr(w, name))
                succeeded[name] += 1
                note(f"{name}: {Event.objects.latest('seq').changes}")
            except (Refusal, NothingToPick):
                pass
            self.section_5_and_the_quarantine_hold()

    @rule(days=st.integers(1, 20))
    def wait(self, days):
        self.clock.shift(timedelta(days=days))

    def calls(self, random):
        def pick(rows):
            if rows := list(rows.order_by("pk")):
                return random.choice(rows)
            raise NothingToPick

        day = localdate() - timedelta(days=random.choice([0, 0, 0, 1, 15, 110]))
        mark, choice, why = random.choice(MARKS), random.choice(CHOICES), "Test"
        terms = w.Terms(day, localdate() + timedelta(days=random.choice([2, 60])))
        request = {"reasons": why, "case_number": "1", "equipment": "ELT"}
        effect = random.choice(m.Exemption.Effect.values)
        aircraft, registrations = m.Aircraft.objects, m.Registration.objects.live()
        current, allocations = registrations.current(), m.AddressAllocation.objects.live()
        records, lines = m.ErasureRecord.objects.live(), m.ErasureLine.objects.live()
        equipment, exemptions = m.Equipment.objects.live(), m.Exemption.objects.live()
        dates = {random.choice(["registered_on", "deregistered_on"]): day}

        def second(f):
            registration = pick(current)
            named = [pick(registration.aircraft.equipment.on_board())]
            f(STAFF, registration, day, named, address=choice.address, **OK)

        return {
            "register_aircraft": lambda f: f(
                STAFF, random.choice([airframe(), pick(aircraft)]), mark, day, choice=choice, **OK
            ),
            "deregister_aircraft": lambda f: f(STAFF, pick(current), day, "scrapped"),
            "change_mark": lambda f: f(STAFF, pick(current), mark, day, choice=choice, **OK),
            "assign_address": lambda f: f(STAFF, pick(current), day, choice=choice, **OK),
            "assign_second_address": second,
            "end_second_address": lambda f: f(STAFF, pick(allocations.filter(is_second=True)), day),
            "confirm_addresses": lambda f: f(STAFF, [pick(allocations)], why),
            "withdraw_presumption": lambda f: f(STAFF, pick(allocations), why),
            "correct_address": lambda f: f(STAFF, pick(allocations), choice, why, **OK),
            "correct_aircraft": lambda f: f(STAFF, pick(aircraft), why, year_built=random.choice([1990, 1995])),
            "correct_registration": lambda f: f(STAFF, pick(registrations), why, **dates),
            "void_registration": lambda f: f(STAFF, pick(registrations), why, **OK),
            "void_deregistration": lambda f: f(STAFF, pick(registrations), why, **OK),
            "add_equipment": lambda f: f(STAFF, pick(aircraft), "transponder", acknowledged=["twin"]),
            "correct_equipment": lambda f: f(STAFF, pick(equipment), why, kind="acas"),
            "remove_equipment": lambda f: f(STAFF, pick(equipment), day, "erased"),
            "void_equipment": lambda f: f(STAFF, pick(equipment), why),
            "record_erasure": lambda f: f(STAFF, pick(lines), random.choice(m.Outcome.values), day, "Shop", "1"),
            "close_erasure_record": lambda f: f(STAFF, pick(records), day, no_equipment_statement=why),
            "waive_erasure": lambda f: f(STAFF, pick(records), day),
            "add_found_equipment": lambda f: f(STAFF, pick(records), "elt", **OK),
            "void_erasure": lambda f: f(STAFF, pick(lines), why, **OK),
            "reopen_erasure_record": lambda f: f(STAFF, pick(records), why, **OK),
            "open_erasure_record": lambda f: f(STAFF, pick(registrations), why, **OK),
            "request_exemption": lambda f: f(STAFF, pick(aircraft), effect, terms, **request),
            "request_and_grant_exemption": lambda f: f(STAFF, pick(aircraft), effect, terms, **request),
            "grant_exemption": lambda f: f(STAFF, pick(exemptions.to_decide())),
            "refuse_exemption": lambda f: f(STAFF, pick(exemptions.to_decide()), why),
            "revoke_exemption": lambda f: f(STAFF, pick(exemptions), why),
            "carry_over_exemption": lambda f: f(STAFF, pick(exemptions)),
            "correct_exemption": lambda f: f(STAFF, pick(exemptions), why, case_number="2", reasons=why),
            "void_exemption": lambda f: f(STAFF, pick(exemptions), why),
            "change_owners": lambda f: f(STAFF, pick(current), [person(random.choice("AB"))], day),
            "correct_owner": lambda f: f(STAFF, pick(m.Owner.objects), why, kind="person", name="C", postal_address=""),
            "void_ownership": lambda f: f(STAFF, pick(m.Ownership.objects), why),
            "erase_personal_data": lambda f: f(STAFF, pick(m.Owner.objects), why),
            "reserve_mark": lambda f: f(STAFF, mark, person(), localdate(), **OK),
            "cancel_reservation": lambda f: f(STAFF, pick(m.MarkReservation.objects), why),
            "reserve_range": lambda f: f(STAFF, 0x4A8401, 0x4A8402, why),
            "change_reserved_range": lambda f: f(
                STAFF, pick(ReservedRange.objects), why, first=0x4A8000, last=0x4A83FF, reason=why, lifted=False
            ),
        }

    @invariant()
    def section_5_and_the_quarantine_hold(self):
        allocations = list(m.AddressAllocation.objects.live())
        # An address is kept from others from its first day until its erasure record is closed.
        kept = {a.pk: a.valid_to or date.max for a in allocations}
        for record in m.ErasureRecord.objects.live().exclude(allocation=None):
            kept[record.allocation_id] = record.closed_on or date.max
        for a, b in combinations(allocations, 2):
            if a.address == b.address and a.aircraft_id != b.aircraft_id:
                assert max(a.valid_from, b.valid_from) >= min(kept[a.pk], kept[b.pk])
            if a.aircraft_id == b.aircraft_id and a.is_second == b.is_second:
                assert max(a.valid_from, b.valid_from) >= min(a.valid_to or date.max, b.valid_to or date.max)
        for a in allocations:  # no address is let go without an erasure record
            if a.valid_to and not a.erasure_records.live().exists():
                assert any(
                    (b.aircraft_id, b.address, b.valid_from) == (a.aircraft_id, a.address, a.valid_to) and b != a
                    for b in allocations
                )
        for record in m.ErasureRecord.objects.live().filter(status="taken_back"):
            again = (record.aircraft_id, record.allocation.address, record.closed_on)
            assert again in {(a.aircraft_id, a.address, a.valid_from) for a in allocations if a != record.allocation}
        for registration in m.Registration.objects.current():
            assert registration.allocations.current().filter(is_second=False).count() == 1


class NothingToPick(Exception):
    pass


@pytest.mark.django_db
def test_any_order_of_workflows_keeps_section_5_and_the_quarantine():
    examples = int(os.environ.get("STATE_MACHINE_EXAMPLES", 25))
    options = settings(
        max_examples=examples, stateful_step_count=40, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
    )
    run_state_machine_as_test(Register, settings=options)
    assert len(succeeded) >= 30, "too few workflows ever got past their refusals"


def test_the_machine_calls_every_workflow():
    import random

    offered = {name for name in w.__all__ if inspect.isfunction(getattr(w, name))} - {"suggest_address"}
    assert set(Register.calls(None, random.Random(0))) == offered
