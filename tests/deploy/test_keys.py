import stat
from concurrent.futures import ThreadPoolExecutor

import pytest
from cryptography.fernet import Fernet

from deploy.environment import CannotRun
from deploy.keys import VARIABLES, install_key, load_key, new_key


@pytest.fixture(autouse=True)
def _no_keys_set(monkeypatch):
    for variable in VARIABLES.values():
        monkeypatch.delenv(variable)


def test_all_who_start_at_once_get_one_private_key(tmp_path):
    folder = tmp_path / "data"
    with ThreadPoolExecutor(16) as pool:
        [key] = set(pool.map(lambda _: load_key(folder, "master"), range(16)))
    assert Fernet(key).decrypt(Fernet(load_key(folder, "master")).encrypt(b"seed")) == b"seed"
    assert [(path.name, stat.S_IMODE(path.stat().st_mode)) for path in folder.iterdir()] == [("master.key", 0o600)]
    assert stat.S_IMODE(folder.stat().st_mode) == 0o700


def test_two_installations_share_no_key(tmp_path):
    assert len({load_key(tmp_path / site, name) for site in "ab" for name in VARIABLES}) == 4


def test_a_damaged_key_is_refused_and_left_alone(tmp_path):
    (tmp_path / "master.key").write_text("cut short")
    with pytest.raises(CannotRun, match=r"master\.key must hold 32 bytes"):
        load_key(tmp_path, "master")
    assert (tmp_path / "master.key").read_text() == "cut short"


def test_installing_a_key_keeps_the_one_it_replaces(tmp_path):
    old, new = load_key(tmp_path, "master"), new_key("master")
    install_key(tmp_path, "master", new)
    assert load_key(tmp_path, "master") == new
    assert [path.read_text().strip() for path in tmp_path.glob("master.replaced-*")] == [old]
