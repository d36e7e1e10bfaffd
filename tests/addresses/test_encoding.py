import csv
import itertools
import json
import os
import subprocess
import sys

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st

from addresses import encoding
from tests.conftest import REAL_DATA

# Appendix 1's conversion table, written out so that no formula is shared with the code.
APPENDIX = {
    "A": "00001", "B": "00010", "C": "00011", "D": "00100", "E": "00101", "F": "00110", "G": "00111",
    "H": "01000", "I": "01001", "J": "01010", "K": "01011", "L": "01100", "M": "01101", "N": "01110",
    "O": "01111", "P": "10000", "Q": "10001", "R": "10010", "S": "10011", "T": "10100", "U": "10101",
    "V": "10110", "W": "10111", "X": "11000", "Y": "11001", "Z": "11010",
}  # fmt: skip


def test_the_appendix_example():
    assert encoding.to_binary(encoding.address_of("SE-LFV")) == "010010101 01100 00110 10110"


def test_every_letter_mark_follows_the_appendix_table_and_decodes_back():
    seen = set()
    for letters in itertools.product(APPENDIX, repeat=3):
        mark = "SE-" + "".join(letters)
        address = encoding.address_of(mark)
        assert encoding.to_binary(address).split() == ["010010101", *(APPENDIX[c] for c in letters)]
        assert encoding.mark_of(address) == mark
        seen.add(address)
    assert len(seen) == 17_576
    assert {a for a in range(0x4A0000, 0x4C0000) if encoding.mark_of(a)} == seen


@pytest.mark.realdata
def test_known_addresses_match():
    with (REAL_DATA / "known-addresses.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 146
    assert [encoding.to_hex(encoding.address_of(r["mark"])) for r in rows] == [r["address"] for r in rows]


@pytest.mark.parametrize("typed", ["se-lfv", "SELFV", "SE LFV", "LFV", "SE–LFV", "SE\xa0LFV", " se - lfv\u200b"])
def test_a_mark_is_read_however_it_is_typed(typed):
    assert encoding.parse_mark(typed) == "SE-LFV"


@pytest.mark.parametrize(("typed", "mark"), [("SEA", "SE-SEA"), ("SESEA", "SE-SEA"), ("se-001", "SE-001")])
def test_a_mark_may_itself_begin_with_se(typed, mark):
    assert encoding.parse_mark(typed) == mark


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("OY-ABC", "nationality is OY"),
        ("D-EABC", "nationality is D"),
        ("SE-ÅBC", "“Å”"),
        ("SE-A٣C", "“٣”"),
        ("SE-Aß", "“ß”"),
        ("SE-A", "three letters"),
        ("SE-ABCD", "three letters"),
        ("N123AB", "N123AB"),
        ("", "three letters"),
    ],
)
def test_a_bad_mark_is_refused_with_its_cause(typed, cause):
    with pytest.raises(encoding.InvalidMark, match=cause):
        encoding.parse_mark(typed)


@pytest.mark.parametrize(
    "typed", ["4AB0D6", "0x4ab0d6", "4A B0 D6", "010010101 01100 00110 10110", "22530326", "4 894 934"]
)
def test_an_address_is_read_in_four_notations(typed):
    assert encoding.parse_address(typed) == 0x4AB0D6


@pytest.mark.parametrize("typed", ["4AB0D", "22530328", "４AB0D6", "4A_0D6", "-AB0D6", "ﬀ0000", "A3E688"])
def test_a_bad_or_foreign_address_is_refused(typed):
    with pytest.raises(encoding.InvalidAddress):
        encoding.parse_swedish_address(typed)


@given(st.text(max_size=30) | st.text("SE-01aF 7x", max_size=9))
def test_junk_gives_a_valid_value_or_a_typed_error(text):
    for parse, write in ((encoding.parse_mark, str), (encoding.parse_address, encoding.to_hex)):
        try:
            value = parse(text)
        except encoding.EncodingError:
            continue
        assert write(value).isascii()
        assert parse(write(value)) == value


def test_annex_7_rules_out_signals_and_q_codes():
    marks = ["SOS", "PAN", "XXX", "TTT", "QNH", "ABC", "Q12", "AQA"]
    assert [m for m in marks if encoding.is_discouraged(m)] == marks[:5]


def test_the_address_command_needs_no_database(tmp_path):
    environment = os.environ | {"LUFTREG_DATA_DIR": str(tmp_path), "DATABASE_URL": ""}
    environment.pop("DJANGO_SETTINGS_MODULE", None)
    command = [sys.executable, "manage.py", "address", "se lfv", "SE-B34", "4A8420", "--json"]
    rows = json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)
    assert rows[0] == {
        "mark": "SE-LFV",
        "hex": "4AB0D6",
        "binary": "010010101 01100 00110 10110",
        "octal": "22530326",
        "decimal": 4894934,
    }
    assert (rows[1]["mark"], rows[1]["hex"], rows[2]["mark"], rows[2]["hex"]) == ("SE-B34", None, None, "4A8420")
    assert not list(tmp_path.glob("*.sqlite3"))


def test_the_address_command_refuses_a_foreign_mark():
    with pytest.raises(CommandError, match="LN"):
        call_command("address", "LN-ABC")
