"""The pages that only read."""

import re
from datetime import timedelta

import pytest
from django.contrib import admin
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.timezone import localdate

from addresses.encoding import BLOCK
from exchange.exports.records import DATASETS
from exchange.imports import import_register
from oversight.surveillance import Sighting, assess
from oversight.workflows import save_assessment
from registry import address_map, workflows
from registry.address_map import State
from registry.models import Owner, Registration
from tests.build import FEB, JAN, MAR, STAFF, airframe, deregister, equip, exempt, legacy, manual, register
from tests.conftest import client_of
from tests.pages import rows_of, text_of
from tools.generate import register_file


def search(client, text):
    return client.get("/search/", {"q": text}, follow=True)


@pytest.fixture
def glider(db):
    register("SE-OTH", aircraft=airframe(aircraft_type="CESSNA-172"), owners=[Owner(name="Other AB")])
    aircraft = airframe(aircraft_type="DG-500 ELAN", serial_number="5E100T40")
    return register("SE-UND", aircraft=aircraft, owners=[Owner(name="BORÅS Segelflygklubb")])


@pytest.mark.parametrize(
    "typed",
    [
        "se und",
        "UND",
        "un",
        "SE-U",
        "4ad5c4",
        "0x4AD5C4",
        "22552704",
        "4904388",
        "010010101 10101 01110 00100",
        "5e100t40",
        "dg-500",
        "elan dg",
    ],
)
def test_one_hit_opens_the_aircraft(auditor_client, glider, typed):
    assert search(auditor_client, typed).redirect_chain[-1][0] == glider.get_absolute_url()


@pytest.mark.parametrize("typed", ["borås segelflyg", "BORÅS", "bora\u030as", "boras"])
def test_an_owner_is_found_in_any_case_on_both_databases(auditor_client, glider, typed):
    text = text_of(search(auditor_client, typed))
    assert "SE-UND" in text
    assert "SE-OTH" not in text


@pytest.mark.parametrize("typed", ["%", "_", "' OR 1=1 --", "<script>alert(1)</script>", "\\", "x" * 3000, "\u0301"])
def test_odd_text_is_just_text(auditor_client, glider, typed):
    page = search(auditor_client, typed)
    assert page.status_code == 200
    assert "SE-UND" not in page.text
    assert "<script>alert" not in page.text


def test_a_case_number_finds_its_aircraft(auditor_client, glider):
    wanted = register(case_number="TSL 2024-17")
    assert search(auditor_client, "tsl 2024-17").redirect_chain[-1][0] == wanted.get_absolute_url()


def test_an_exact_serial_number_is_found_among_many_that_hold_it(auditor_client):
    import_register(STAFF, register_file(400), "file")
    wanted = deregister(register("SE-ZZZ", aircraft=airframe(serial_number="N000"))).registration
    assert search(auditor_client, "n000").redirect_chain[-1][0] == wanted.get_absolute_url()


def test_three_characters_that_are_also_a_serial_number_show_both(auditor_client):
    register(aircraft=airframe(serial_number="034"))
    text = text_of(search(auditor_client, "034"))
    assert "SE-034" in text
    assert "SE-ABC" in text


def test_what_nobody_holds_still_gets_an_answer(auditor_client):
    deregister(register(aircraft=airframe(serial_number="FORMER")))
    for typed, answer in [
        ("SE-ABC", r"in quarantine.*FORMER"),
        ("4A8443", r"In quarantine.*FORMER"),
        ("SE-ABD", "SE-ABD is free"),
        ("4A8001", "Reserved.*old civil and military"),
        ("4A8400", "Free manual address"),
        ("A3E688", "not a Swedish address"),
        ("LN-ABC", "nationality is LN"),
        ("2126950886FFBFF", "265.*4A8443"),
    ]:
        assert re.search(answer, text_of(search(auditor_client, typed))), typed


def test_an_empty_register_says_how_to_begin(administrator_client):
    assert "Begin by importing" in text_of(administrator_client.get("/"))


def test_each_count_on_the_desk_is_that_of_its_list(sample_register):
    client = client_of(sample_register["auditor"])
    tasks = re.findall(r'class="task[^"]*" href="([^"]+)"><b>(\d+)', client.get("/").text)
    assert [int(count) for _url, count in tasks] == [1, 4, 0, 1, 1, 1, 0, 3, 9, 1, 2]
    for url, count in tasks:
        assert client.get(url.replace("&amp;", "&")).context["page"].paginator.count == int(count), url


def test_the_aircraft_page_offers_only_what_the_user_may_do_now(clerk_client, decider_client, auditor_client):
    registration = register()

    def offered(client):
        return set(re.findall(r'href="/do/(\w+)/', client.get(registration.get_absolute_url()).text))

    assert offered(auditor_client) == set()
    assert {"deregister", "add_equipment"} <= offered(clerk_client)
    assert offered(decider_client) - offered(clerk_client) == {"void_registration", "correct_address"}
    deregister(registration)
    assert offered(clerk_client) == {
        "register_airframe",
        "request_exemption",
        "correct_aircraft",
        "correct_registration",
    }


def test_a_presumed_address_says_so_on_every_page_that_shows_it(auditor_client):
    import_register(STAFF, b"mark,registered_on\nSE-ABC,2010-01-01", "file")
    pages = ["/aircraft/", "/addresses/", "/addresses/4A8443/", "/converter/?q=abc", "/search/?q=SE-ABC"]
    for url in [*pages, "/admin/registry/addressallocation/"]:
        assert "presumed" in text_of(auditor_client.get(url, follow=True)), url


def test_a_list_keeps_its_filters_in_the_url_and_exports_the_same_rows(auditor_client):
    import_register(STAFF, register_file(200), "file")
    query = {"state": "deregistered", "sort": "-mark", "date_from": "1985-01-01"}
    page = auditor_client.get("/aircraft/", query | {"page": 2})
    exported = [row["mark"] for row in rows_of(auditor_client.get("/export/registrations/", query).getvalue())]
    wanted = Registration.objects.filter(deregistered_on__isnull=False, registered_on__gte="1985-01-01")
    assert exported == sorted((r.mark for r in wanted), reverse=True)
    assert re.findall(r">(SE-\w+)<", page.text) == exported[50:100] != []
    assert "?state=deregistered&amp;sort=-mark&amp;date_from=1985-01-01&amp;page=1" in page.text


def test_a_bad_filter_is_an_error_and_not_the_whole_list(auditor_client):
    register()
    page = auditor_client.get("/aircraft/", {"as_of": "last year"})
    assert "There is a problem" in page.text
    assert "SE-ABC" not in page.text
    assert auditor_client.get("/export/registrations/", {"as_of": "last year"}).status_code == 400


def test_the_preview_tells_the_address_and_whether_the_mark_is_free(clerk_client):
    register()
    answers = {
        "lfv": "SE-LFV is free.*4AB0D6",
        "abc": "cannot be issued",
        "001": "4A8400",
        "se-åbc": "“å”",
        "se-a": "^$",
    }
    for typed, answer in answers.items():
        assert re.search(answer, text_of(clerk_client.get("/marks/preview/", {"mark": typed})))


def test_the_converter_gives_the_bits_of_the_address_that_the_aircraft_really_has(auditor_client):
    register("SE-LFS", choice=legacy(0x4A80CE))
    for typed, address in (("lfv", 0x4AB0D6), ("lfs", 0x4A80CE), ("22530326", 0x4AB0D6)):
        bits = re.findall(r'<td class="code">([01])</td>', auditor_client.get("/converter/", {"q": typed}).text)
        assert "".join(bits) == f"{address:024b}"


def test_the_map_gives_every_address_one_state(auditor_client):
    import_register(STAFF, b"mark,registered_on\nSE-AAA,2010-01-01", "file")
    register("SE-AAB"), deregister(register("SE-AAC"))
    workflows.reserve_mark(STAFF, "SE-AAD", Owner(name="Buyer AB"), localdate())
    block = address_map.states()
    assert list(block[0x4A8420 - BLOCK.start :][:6]) == [
        *(State.FREE_MANUAL, State.PRESUMED, State.IN_USE, State.QUARANTINED, State.RESERVED, State.FREE_LETTER)
    ]
    counts = [entry["count"] for entry in auditor_client.get("/map/").context["legend"]]
    assert counts == [1, 1, 1, 1024 + 5285 + 1, 17_576 - 4, 32_768 - 17_576 - 1024 - 5285]
    assert 'href="/addresses/4A8423/" title="4A8423 SE-AAC: In quarantine"' in auditor_client.get("/map/4A8400/").text


def test_free_marks_leave_out_what_cannot_be_issued(auditor_client):
    register("SE-RAA"), deregister(register("SE-RAB")), register("SE-OLD", choice=legacy(0x4AC823))
    workflows.reserve_mark(STAFF, "SE-RAD", Owner(name="Buyer AB"), localdate())
    for pattern in ("SE-R??", "r*", "se r"):
        context = auditor_client.get("/marks/free/", {"pattern": pattern}).context
        assert (context["marks"][0], context["total"]) == ("SE-RAE", 26 * 26 - 4)


def test_the_number_of_queries_does_not_grow_with_the_rows(administrator_client):
    owner = Owner(name="Test Owner AB")
    main = register("SE-AAA", owners=[owner])
    aircraft, later = main.aircraft, localdate() + timedelta(days=9)
    exemption = exempt(aircraft, "manual_address")

    def grow(step):
        for number in range(step * 10, step * 11):
            mark = f"SE-{number:03}"
            current = aircraft.current_registration()
            equip(current), equip(current, "elt"), exempt(aircraft, "more_time", later)
            workflows.change_owners(STAFF, current, [Owner(name=f"Test {number} AB"), owner], JAN)
            workflows.assign_address(STAFF, workflows.change_mark(STAFF, current, mark, JAN), JAN, choice=manual())
            workflows.add_found_equipment(STAFF, aircraft.erasure_records.earliest("pk"), "acas")
            workflows.reserve_mark(STAFF, f"SE-R{number:02}", owner, later)
            gone = deregister(register("SE-999", FEB, owners=[owner]), FEB)
            save_assessment(STAFF, assess({Sighting(gone.allocation.address, "", MAR): 1}), "file", mark)
            save_assessment(STAFF, assess({Sighting(0xA00000 + number, mark, MAR): 1}), "file", f"{mark}b")
            import_register(
                STAFF,
                f"mark,registered_on,owner\nSE-P{'ABCDEF'[step]}{chr(65 + number % 10)},2010-01-01,Test".encode(),
                "file",
            )

    def counts():
        pages = ["/", "/aircraft/", "/aircraft/?as_of=2024-03-01", "/addresses/", "/addresses/?state=presumed"]
        pages += ["/erasures/", "/exemptions/", "/owners/", "/reservations/", "/events/", "/cases/", "/search/?q=tes"]
        pages += [
            "/map/",
            "/map/4A8400/",
            "/compliance/",
            "/marks/SE-999/",
            "/marks/free/?pattern=A",
            "/addresses/4A8421/",
        ]
        records = (aircraft, exemption, Owner.objects.get(name=owner.name), aircraft.erasure_records.earliest("pk"))
        pages += [record.get_absolute_url() for record in records]
        pages += [f"/admin/{m._meta.app_label}/{m._meta.model_name}/" for m in admin.site._registry]
        pages += [
            f"/admin/registry/aircraft/{aircraft.pk}/change/",
            f"/admin/registry/erasurerecord/{records[3].pk}/change/",
        ]
        pages += [f"/export/{name}/" for name in DATASETS]
        result = {}
        for url in pages:
            with CaptureQueriesContext(connection) as queries:
                response = administrator_client.get(url)
                assert response.getvalue() and response.status_code == 200, url
            result[url] = len(queries)
        return result

    grow(2)
    counts()  # the first request also renews the session
    few = counts()
    grow(5)
    assert counts() == few


@pytest.mark.parametrize(
    ("url", "status", "words"), [("/nothing/", 404, "Page not found"), ("/import/", 403, "Not allowed")]
)
def test_errors_have_proper_pages(auditor_client, url, status, words):
    page = auditor_client.get(url)
    assert (page.status_code, words in text_of(page), 'role="search"' in page.text) == (status, True, True)


def test_a_server_error_has_a_proper_page_that_needs_no_database(auditor_client, monkeypatch):
    monkeypatch.setattr("registry.views.address_map.states", lambda: 1 / 0)
    auditor_client.raise_request_exception = False
    page = auditor_client.get("/map/")
    assert (page.status_code, "Something went wrong" in text_of(page), "ZeroDivision" in page.text) == (
        500,
        True,
        False,
    )
