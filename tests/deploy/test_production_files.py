"""What can be checked of the Docker and systemd files without an engine or an init system."""

import argparse
import json
import re
import shutil
import sys

import yaml

from deploy import main
from deploy.environment import ROOT
from tests.deploy.commands import bandclock, succeeds, system_program

DOCKER, SYSTEMD = ROOT / "deploy/docker", ROOT / "deploy/systemd"
ROLES = {"migrate", "web", "worker", "scheduler"}


def _role(words):
    """The command that these words would run; the parser exits if it does not know them."""
    parser = argparse.ArgumentParser()
    getattr(main, words[0]).add_arguments(parser)
    parser.parse_args(words[1:])
    return words[0]


def _load_settings(environment, folder):
    environment = {**environment, "BANDCLOCK_DATA_DIR": folder}
    succeeds("check", "--deploy", "--fail-level", "WARNING", **environment)


def test_the_compose_file_is_valid_and_opens_only_nginx(tmp_path):
    compose = [system_program("docker-compose"), "-f", DOCKER / "compose.yaml"]
    given = {"BANDCLOCK_BASE_URL": "https://auction.example.org", "BANDCLOCK_TLS_DIR": tmp_path}
    assert "POSTGRES_PASSWORD" in bandclock("config", program=compose, **given).stderr
    services = yaml.safe_load(succeeds("config", program=compose, POSTGRES_PASSWORD="chosen", **given))["services"]

    assert {_role(s["command"]) for s in services.values() if s["image"] == "bandclock"} == ROLES
    assert [name for name, service in services.items() if "ports" in service] == ["nginx"]
    for mount in yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]["nginx"]["volumes"][:2]:
        assert (DOCKER / mount.partition(":")[0]).is_file()
    _load_settings(services["web"]["environment"], tmp_path)


def test_the_image_gets_every_package_and_no_key():
    patterns = [line for line in (DOCKER / "Dockerfile.dockerignore").read_text().splitlines() if line[0] != "#"]
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")} - {"tests"}
    assert patterns[0] == "*"
    assert {line[1:] for line in patterns if line[0] == "!"} == packages | {"pyproject.toml", "README.md"}
    [command] = re.findall(r"^CMD (.*)", (DOCKER / "Dockerfile").read_text(), re.MULTILINE)
    assert _role(json.loads(command)) == "web"


def test_systemd_accepts_the_units(tmp_path):
    units = shutil.copytree(SYSTEMD, tmp_path / "units")
    roles = set()
    for unit in units.glob("*.service"):
        roles.add(_role(re.findall(r"ExecStart=\S+ (.*)", unit.read_text())[0].split()))
        # systemd checks that the program exists.
        unit.write_text(unit.read_text().replace("/opt/bandclock/bin/bandclock", sys.executable))
    assert roles == ROLES
    verify = [system_program("systemd-analyze"), "verify"]
    done = bandclock(units / "bandclock.target", *units.glob("*.service"), program=verify)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "bandclock" in line]) == (0, [])
    lines = (SYSTEMD / "environment").read_text().splitlines()
    _load_settings(dict(line.split("=", 1) for line in lines if line[0] != "#"), tmp_path)
