import csv
import json

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from addresses.beacon import InvalidBeaconId, decode
from tests.conftest import REAL_DATA

SE_ABC = ["A1264D30638CEE1", "A12D92A110C0001", "2126950886FFBFF", "2132254221BFDFF"]


@pytest.mark.realdata
def test_published_ids_decode_to_their_published_values():
    with (REAL_DATA / "beacon-ids.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 18
    for row in rows:
        beacon = decode(row["hex15"])
        assert [beacon.protocol, str(beacon.country), beacon.identity or ""] == list(row.values())[1:]


@pytest.mark.parametrize("hex_id", SE_ABC)
def test_each_protocol_fits_its_own_aircraft_and_no_other(hex_id):
    beacon = decode(hex_id)
    assert beacon.country == 265
    assert beacon.fits("SE-ABC", 0x4A8443)
    assert not beacon.fits("SE-ABD", 0x4A8444)


@pytest.mark.parametrize(
    "characters",
    [
        "100100 100100 110100 110000 111000 110011 101110",  # "  SEABC"
        "110100 110000 111000 110011 101110 010111 011101",  # "SEABC/1"
    ],
)
def test_a_mark_may_lack_its_hyphen_or_have_a_suffix(characters):
    bits = "1" + f"{265:010b}" + "001" + characters.replace(" ", "") + "0001"
    assert decode(f"{int(bits, 2):015X}").swedish_mark == "SE-ABC"


@pytest.mark.parametrize("address", ["0" * 24, "1" * 24])
def test_a_test_coding_names_no_aircraft(address):
    bits = ("0" + f"{265:010b}" + "100100" + address).ljust(60, "1")
    beacon = decode(f"{int(bits, 2):015X}")
    assert (beacon.protocol, beacon.identity) == ("eltdt-test", None)


def test_a_second_generation_id_is_accepted_unchecked():
    assert decode("9934039823d0000000000a1").identity is None


@given(st.text(max_size=25) | st.text("0123456789ABCDEF", min_size=15, max_size=15))
def test_any_text_gives_a_beacon_or_a_typed_error(text):
    try:
        assert decode(decode(text).id) == decode(text)
    except InvalidBeaconId as error:
        assert "digits" in str(error)


def test_the_command_prints_json_and_refuses_junk(capsys):
    call_command("beacon", SE_ABC[1], "--json")
    assert json.loads(capsys.readouterr().out) == [
        {"id": SE_ABC[1], "protocol": "serial-user-24bit", "country": 265, "address": "4A8443", "mark": None}
    ]
    with pytest.raises(CommandError, match="15 or 23"):
        call_command("beacon", "123")
