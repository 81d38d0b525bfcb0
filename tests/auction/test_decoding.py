import pytest

from auction._decoding import decode
from auction.errors import BadInput


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("utf-8-sig", "Télécom"),
        ("utf-16", "Télécom"),
        ("utf-16-le", "Télécom"),
        ("utf-16-be", "Связь"),
        ("utf-32", "Télécom"),
        ("cp1252", "Télécom, Straße, Søndre, L’Île, £1\xa0250, 5 €"),
        ("cp1250", "Łączność"),
        ("cp1250", "Český přenos"),
        ("cp1251", "Северная связь"),
        ("cp1251", "СеверСвязь"),
        ("cp1253", "Ελλάδα δίκτυα"),
        ("cp1252", "Símaþjónusta"),
        ("cp1254", "Bağlantı Görüşü"),
        ("cp932", "東日本ネット"),
        ("cp936", "北方通信"),
        ("mac_roman", "Télécom à Genève"),
    ],
)
def test_the_encoding_is_found(encoding, words):
    text = f"bidder,amount\n{words},5\n"
    assert decode(text.encode(encoding), "f") == text


def test_a_name_known_to_be_there_settles_the_code_page():
    data = "Győr".encode("cp1250")
    assert decode(data, "f", expected=["Győr"]) == decode(data, "f", encoding="cp1250") == "Győr"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\n한국통신".encode("cp949"), 'line 2: .* code page is unclear .*"한국통신"'),
        ("Ryšiai".encode("cp1257"), 'line 1: .* code page is unclear .*"Ryšiai"'),
        ("Télécom\n".encode() + "Télé".encode("cp1252"), "line 2: .* code page is unclear"),
        ("a\nb".encode("utf-16")[:-1], "line 2: this is not valid utf-16-le"),
        (b"a long first line\nb\0\xff", "line 2: there is a zero byte"),
        (b"\xd0\xcf\x11\xe0", "an old Office file"),
    ],
)
def test_what_is_unclear_is_refused(data, message):
    with pytest.raises(BadInput, match=message):
        decode(data, "f")


@pytest.mark.parametrize("encoding", ["nonsense", "hex", "a\0"])
def test_an_unknown_encoding(encoding):
    with pytest.raises(BadInput, match="is not the name of a text encoding"):
        decode(b"a", "f", encoding=encoding)
