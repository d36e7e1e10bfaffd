import json
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils.timezone import localdate

from audit.models import Event
from exchange.imports import import_register
from exchange.models import Upload
from oversight.models import Agreement, Case
from oversight.surveillance import Sighting, assess
from oversight.workflows import close_case, record_observed_address, save_assessment
from registry import workflows
from registry.models import AddressAllocation, Owner, Registration
from tests.build import APR, FEB, JAN, MAR, STAFF, address, airframe, deregister, equip, erase, exempt, manual, register
from tests.exchange.test_observation_readers import sbs
from tests.pages import text_of
from tools.site import hidden_fields

pytestmark = pytest.mark.django_db
ABC, ABD = 0x4A8443, 0x4A8444


def judge(address, mark="", day=APR, stated=False):
    findings = assess({Sighting(address, mark, day, stated): 1}).findings
    return [(case.kind, case.severity, case.mark, case.circumstances) for case in findings]


@pytest.fixture
def history():
    rows = ["MMR,2021-05-12,2024-01-04", "DMK,2010-04-09,2012-06-05", "JSV,2018-04-23,2020-08-05", "LFS,2014-04-01,"]
    import_register(STAFF, "\n".join(["mark,registered_on,deregistered_on", *rows]).encode(), "file")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (sbs(), [("foreign_address", "A3E688", "SE-MMR")]),
        ("address,mark\n4A91AB,YA-KMZ", [("released_address_in_use", "4A91AB", "SE-DMK")]),
        ("address,mark\n4AAA76,RA-07338", [("released_address_in_use", "4AAA76", "SE-JSV")]),
        (sbs(address="4AAA76", callsign="", day="2019/10/20"), []),
    ],
    ids=["SEMMR", "4A91AB", "4AAA76", "4AAA76 in 2019"],
)
def test_the_cases_known_from_public_data(history, tmp_path, capsys, content, expected):
    (tmp_path / "file").write_text(content)
    events = Event.objects.count()
    call_command("check_observations", tmp_path / "file", "--json")
    assert [(f["kind"], f["address"], f["mark"]) for f in json.loads(capsys.readouterr().out)] == expected
    assert Event.objects.count() == events


def test_a_released_address_is_worst_when_recorded_as_erased_or_held_anew():
    record = deregister(register("SE-001"))
    assert judge(0x4A8400, day=JAN) == []
    assert judge(0x4A8400) == [("released_address_in_use", "warning", "SE-001", "erasure_open")]
    erase(record, MAR)
    assert judge(0x4A8400, day=FEB)[0][1] == "warning"
    assert judge(0x4A8400) == [("released_address_in_use", "critical", "SE-001", "erased")]
    register("SE-002", APR, choice=manual(0x4A8400))
    assert judge(0x4A8400) == judge(0x4A8400, "SE-002") == []
    for mark, stated in (("SE-001", False), ("YA-KMZ", True)):
        assert judge(0x4A8400, mark, stated=stated) == [
            ("released_address_in_use", "critical", "SE-001", "erased new_holder")
        ]


def test_a_wrong_address_says_how_it_is_wrong():
    workflows.change_mark(STAFF, register("SE-OLD"), "SE-ABC", FEB), register("SE-ABD")
    assert judge(ABC ^ 0x10, "SE-ABC") == [("wrong_address", "warning", "SE-ABC", "one_bit")]
    assert judge(ABC ^ 0x110, "SE-ABC")[0][3] == "two_bits"
    assert judge(0x4ABD84, "SE-ABC")[0][3] == "former"
    assert judge(ABD, "SE-ABC") == [("wrong_address", "critical", "SE-ABC", "held_by_other")]


def test_an_address_that_nobody_holds_is_a_finding_outside_reserved_ranges_and_marks():
    assert judge(ABC) == [("unassigned_address", "warning", "SE-ABC", "")]
    workflows.reserve_mark(STAFF, "SE-ABC", Owner(name="Buyer AB"), localdate())
    assert judge(ABC, day=localdate()) == judge(0x4AF000) == judge(0x3C4582) == judge(0x3C4582, "SE-NOT") == []


def test_what_an_exemption_covers_raises_nothing():
    exempted = register(aircraft=exempt(airframe(), "manual_address").aircraft, choice=manual(0x4A8410))
    exempt(exempted.aircraft, "second_address")
    second = workflows.assign_second_address(STAFF, exempted, JAN, [equip(exempted)])
    assert judge(0x4A8410, "SE-ABC") == judge(second.address, "SE-ABC") == []
    end = localdate() + timedelta(days=1)
    exempt(deregister(register("SE-ABD")).aircraft, "more_time", end)
    assert (len(judge(ABD)), len(judge(ABD, day=end))) == (0, 1)


def test_another_address_than_the_presumed_one_can_be_recorded_under_section_6(history):
    save_assessment(STAFF, assess({Sighting(0x4A80CE, "SE-LFS", APR): 1}), "file", "1")
    case = Case.objects.get(kind="possible_legacy_address")
    record_observed_address(STAFF, case, "The old file shows it")
    allocation = address(Registration.objects.get(mark="SE-LFS"))
    assert (allocation.hex, allocation.basis, case.status) == ("4A80CE", "legacy", "fixed")


def test_agreement_is_evidence_and_confirms_nothing(history, clerk_client):
    save_assessment(STAFF, assess({Sighting(0x4AB0D3, "SE-LFS", APR): 3, Sighting(0x4AB0D3, "", MAR): 2}), "file", "1")
    assert Agreement.objects.values_list("count", "with_mark", "last_seen").get() == (5, 3, APR)
    presumed = AddressAllocation.objects.presumed().get()
    assert "Sightings: 5, of which 3 with the mark" in text_of(clerk_client.get(presumed.get_absolute_url()))


def test_sightings_of_one_fault_are_one_case_and_the_same_file_adds_nothing():
    first = assess({Sighting(ABC, "", FEB): 600_000, Sighting(ABC, "SE-ABC", MAR): 400_000})
    assert [save_assessment(STAFF, first, "file", "1") for _ in range(2)] == [True, False]
    save_assessment(STAFF, assess({Sighting(ABC, "", JAN): 1}), "file", "2")
    assert Case.objects.values_list("first_seen", "last_seen", "count").get() == (JAN, MAR, 1_000_001)


@pytest.mark.parametrize(("status", "days_later", "reopened"), [("fixed", 1, 1), ("fixed", 0, 0), ("dismissed", 1, 0)])
def test_only_a_fixed_fault_that_is_seen_afterwards_is_a_new_case(status, days_later, reopened):
    save_assessment(STAFF, assess({Sighting(ABC, "", date(2020, 1, 1)): 1}), "file", "1")
    close_case(STAFF, Case.objects.get(), status, "Looked into")
    save_assessment(STAFF, assess({Sighting(ABC, "", localdate() + timedelta(days_later)): 1}), "file", "2")
    assert Case.objects.open().count() == reopened


def test_an_upload_is_previewed_then_saved_and_no_position_is_ever_stored(history, clerk_client):
    content = json.dumps({"now": 1634472000, "aircraft": [{"hex": "a3e688", "flight": "SEMMR", "lat": 59.123456}]})
    preview = clerk_client.post("/observations/", {"file": SimpleUploadedFile("aircraft.json", content.encode())})
    assert "SE-MMR was seen with A3E688" in text_of(preview)
    assert (Case.objects.count(), b"59.123" in bytes(Upload.objects.get().content)) == (0, False)
    clerk_client.post("/observations/", dict(hidden_fields(preview.text)))
    assert "was seen with A3E688" in text_of(clerk_client.get(Case.objects.get().aircraft.get_absolute_url()))


def test_a_reserved_mark_that_was_used_before_may_fly_from_the_factory():
    erase(deregister(register()))
    workflows.reserve_mark(STAFF, "SE-ABC", Owner(name="Buyer AB"), localdate())
    assert (judge(ABC, "SE-ABC", localdate()), len(judge(ABC, "YA-KMZ", localdate(), stated=True))) == ([], 1)


def test_a_former_address_that_is_recorded_as_erased_is_critical_under_the_new_mark_too():
    old = register()
    workflows.change_mark(STAFF, old, "SE-XYZ", FEB)
    erase(old.erasure_records.get())
    assert judge(ABC, "SE-XYZ") == [("wrong_address", "critical", "SE-XYZ", "former erased")]


def test_a_dismissed_case_that_turns_critical_is_a_new_case():
    record = deregister(register())
    save_assessment(STAFF, assess({Sighting(ABC, "", FEB): 1}), "file", "1")
    close_case(STAFF, Case.objects.get(), "dismissed", "The ferry flight")
    erase(record)
    save_assessment(STAFF, assess({Sighting(ABC, "", APR): 1}), "file", "2")
    assert Case.objects.open().get().severity == "critical"
