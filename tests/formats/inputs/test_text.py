import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from piggynav.errors import InputError
from piggynav.formats.inputs.text import MOST_BYTES, decode, read_text

WESTERN = "name\nSão Paulo\nZürich\nCONCEIÇÃO\nL’Aquila 42.35°N\nGießen\n"
CHINESE = "name\n北京\n上海\n广州\n深圳\n乌鲁木齐\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"]
)
@pytest.mark.parametrize("text", [WESTERN, CHINESE], ids=["western", "chinese"])
def test_unicode_encodings_need_no_setting(text, encoding):
    assert decode(text.encode(encoding), "f") == text


def test_western_code_page_is_read_and_announced(caplog):
    assert decode(WESTERN.encode("cp1252"), "f", setting="sites.encoding") == WESTERN
    assert "Windows-1252" in caplog.text and "São" in caplog.text and "sites.encoding" in caplog.text


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Москва Казань Новосибирск Екатеринбург", "cp1251"),
        ("東京都 札幌市 大阪府 名古屋市 さいたま市 つくば市 いわき市 ひたちなか市", "cp932"),
        ("서울 부산 인천 대구 광주", "cp949"),
        ("臺北 高雄 花蓮 臺中 新竹", "big5"),
        ("Łódź Kraków Wrocław Gdańsk Białystok", "cp1250"),
        ("Αθήνα Θεσσαλονίκη Πάτρα Ηράκλειο", "cp1253"),
    ],
    ids=lambda value: value if value.isascii() else "",
)
def test_other_code_pages_are_read_and_announced(caplog, names, encoding):
    text = "name\n" + names.replace(" ", "\n")
    assert decode(text.encode(encoding), "f") == text and "read as" in caplog.text


def test_utf8_is_not_announced_however_late_it_shows(caplog):
    text = "name,10,20\n" * 30_000 + "Tromsø\n"
    assert (
        decode(text.encode(), "f") == decode(codecs.BOM_UTF8 + text.encode(), "f") == text and not caplog.text
    )


def test_the_users_encoding_wins(caplog):
    assert decode("Zürich".encode("mac_roman"), "f", "mac_roman") == "Zürich" and not caplog.text
    with pytest.raises(InputError, match="line 2: byte 0xEB is not utf-8"):
        decode(b"name\nZo\xeb\n", "f", "utf-8")


def test_a_declaration_decides():
    xml = '<?xml version="1.0" encoding="windows-1251"?><a>Мир</a>'
    assert decode(xml.encode("cp1251"), "f") == xml


def test_line_ends_become_plain():
    assert decode(b"a\r\nb\rc\r\r\nd\n\x1a", "f") == "a\nb\nc\nd\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"some text with one\0 zero", "zero byte"),
    ],
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f")


def test_missing_file_folder_and_huge_file(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    for name, cause in (("absent", "no such file"), ("", "a folder"), ("huge", "100 MB")):
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)


@given(st.binary(max_size=60))
def test_any_bytes_give_text_or_a_message(data):
    try:
        assert "\r" not in decode(data, "f")
    except InputError as error:
        assert error.cause
