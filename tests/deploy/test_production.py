"""The production layout on the system's own PostgreSQL, Redis and nginx: TLS, two web servers and two workers."""

import json
import socket
import tempfile
from pathlib import Path

import pytest
import requests

from auction.models import JobPart
from deploy.environment import ROOT
from deploy.servers import roles
from deploy.servers.broker import start_broker
from deploy.servers.postgres import start_postgres
from deploy.servers.supervisor import Program, Supervisor
from tests.deploy.commands import succeeds, system_program
from tests.faults.story import Story
from tests.faults.traps import trap
from tests.servers import connected_to, free_port, wait_for_pulses

TOKEN = "a-single-use-token"


def _start_nginx(site, *, http, https, upstreams):
    """Serve the shipped site, with only its ports and paths changed."""
    folder = site.folder
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    files = ["-keyout", folder / "privkey.pem", "-out", folder / "fullchain.pem"]
    succeeds("req", "-x509", "-newkey", "rsa:2048", "-nodes", *names, *files, program=[system_program("openssl")])
    text = "".join(path.read_text() for path in sorted(ROOT.glob("deploy/nginx/*.conf")))
    for shipped, here in {
        "listen 80": f"listen 127.0.0.1:{http}",
        "listen 443": f"listen 127.0.0.1:{https}",
        "server 127.0.0.1:8000": " max_fails=0; ".join(f"server 127.0.0.1:{port}" for port in upstreams),
        "/etc/bandclock/tls": str(folder),
        "/var/log/nginx": str(folder / "logs"),
    }.items():
        assert shipped in text
        text = text.replace(shipped, here)
    spools = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {spools}\n{text} }}"
    )

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", https)) == 0

    command = [system_program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    site.start("nginx", Program(command=command, is_ready=listens))


@pytest.mark.django_db(transaction=True)
def test_an_auction_runs_on_the_production_layout(server_environment, settings):
    postgres, redis = system_program("postgres"), system_program("redis-server")
    http, https, *upstreams = (free_port() for _ in range(4))
    url = f"https://localhost:{https}"
    with (
        Supervisor(Path(tempfile.mkdtemp(prefix="bandclock-")), discard=True) as site,
        connected_to(HOST=str(site.sockets / "postgres")),
    ):
        production = {
            **server_environment,
            **site.urls,
            "DJANGO_SETTINGS_MODULE": "deploy.settings",
            "BANDCLOCK_PRODUCTION": "1",
            "BANDCLOCK_BASE_URL": url,
        }
        site.folder.chmod(0o711)  # unlike the bundled version, PostgreSQL 15 finds its folder by its full path
        start_postgres(site, durable=False, programs=postgres.resolve().parent)
        start_broker(site, program=redis)
        succeeds("migrate", **production)
        site.start("scheduler", roles.scheduler(production))
        for number, port in enumerate(upstreams):
            site.start(f"worker{number}", roles.worker(production, processes=1))
            site.start(f"web{number}", roles.web(production, host="127.0.0.1", port=port, processes=1), wait=False)
        _start_nginx(site, http=http, https=https, upstreams=upstreams)
        site.wait_until_ready("web0")
        site.wait_until_ready("web1")
        wait_for_pulses()

        plain = requests.get(f"http://127.0.0.1:{http}/?token={TOKEN}", allow_redirects=False, timeout=30)
        assert (plain.status_code, plain.headers["Location"][:8]) == (301, "https://")

        settings.SESSION_COOKIE_NAME = "__Host-session"
        story = Story(url, certificate=site.folder / "fullchain.pem")
        assert "max-age" in story.visitors["X"].get(f"/{TOKEN}/?token={TOKEN}").headers["Strict-Transport-Security"]
        story.bid(1)
        served = [json.loads(line) for n in "01" for line in site.log_file(f"web{n}").read_text().splitlines()]
        assert len({line["process"] for line in served if line["message"] == "request"}) == 2
        site.stop("web0", kill=True)
        story.bid(2)

        with trap(JobPart, "NEW.key LIKE 'without %'") as re_solves:
            story.supplementary_round()
            re_solves.wait(2)
        story.assignment_round()
        story.assert_ends_well()
        assert len(set(JobPart.objects.filter(key__startswith="without").values_list("worker"))) == 2

        logs = "".join(path.read_text() for path in site.folder.glob("logs/*"))
        assert '"status":404' in logs
        for private in (TOKEN, "lots-", "amount", "total_bid", *story.acknowledged):
            assert private not in logs
