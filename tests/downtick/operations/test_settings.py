import re
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from django.core.exceptions import ImproperlyConfigured

from downtick import environment, production
from downtick.secret import stored_secret
from harness.services import ROOT, free_port
from harness.stack import Stack, compose_services
from tests.downtick.operations.support import SECRET, run_module

SAFE = {
    "DATABASE_URL": "postgres://",
    "REDIS_URL": "redis://",
    "SECRET_KEY": SECRET,
    "DEBUG": False,
    "DEMO": False,
    "HTTPS": True,
    "SITE_URL": "https://auction.example",
    "TRUSTED_PROXIES": ["10.0.0.1/32"],
}
DOTENV = {
    "POSTGRES_PASSWORD": "unused",
    "DOWNTICK_DOMAIN": "auction.example",
    "DOWNTICK_SECRET_KEY": SECRET,
    "DOWNTICK_SMTP_URL": f"smtp://127.0.0.1:{free_port()}",
    "DOWNTICK_MAIL_FROM": "downtick@auction.example",
}


def compose_environment(dotenv):
    """A web process's, with `${NAME:?…}` and `${NAME:-default}` filled in."""

    def fill(value):
        value = re.sub(r"\$\{(\w+):\?.*?\}", lambda found: dotenv[found[1]], value)
        return re.sub(r"\$\{(\w+):-(.*?)\}", lambda found: dotenv.get(found[1], found[2]), value)

    return {name: fill(value) for name, value in compose_services()["web-1"]["environment"].items()}


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"REDIS_URL": ""}, "both"),
        ({"DATABASE_URL": ""}, "both"),
        ({"SECRET_KEY": SECRET[:40]}, "DOWNTICK_SECRET_KEY"),
        ({"SECRET_KEY": "ab" * 40}, "DOWNTICK_SECRET_KEY"),
        ({"SECRET_KEY": f"django-insecure-{SECRET}"}, "DOWNTICK_SECRET_KEY"),
        ({"DEBUG": True}, "DOWNTICK_DEBUG"),
        ({"DEMO": True}, "DOWNTICK_DEMO"),
        ({"TRUSTED_PROXIES": []}, "DOWNTICK_TRUSTED_PROXIES"),
        ({"HTTPS": False, "SITE_URL": "http://auction.example"}, "https://"),
    ],
)
def test_production_names_what_it_refuses(monkeypatch, change, named):
    monkeypatch.setenv("DOWNTICK_SECRET_KEY", SECRET)
    assert production.refusals(SimpleNamespace(**SAFE)) == []
    (refusal,) = production.refusals(SimpleNamespace(**SAFE | change))
    assert named in refusal


def test_serving_stops_with_every_reason(tmp_path):
    unused = f"redis://127.0.0.1:{free_port()}"
    done = run_module("downtick", "serve", DOWNTICK_DATA=tmp_path, REDIS_URL=unused, DOWNTICK_DEBUG=1)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert all(name in done.stderr for name in ("DATABASE_URL", "DOWNTICK_SECRET_KEY", "DOWNTICK_DEBUG"))


def test_the_compose_files_settings_pass_djangos_deployment_checks(tmp_path):
    given = compose_environment(DOTENV)
    given |= {
        "DATABASE_URL": f"postgres://127.0.0.1:{free_port()}/none",
        "REDIS_URL": f"redis://127.0.0.1:{free_port()}",
    }
    done = run_module("downtick", "manage", "check", "--deploy", DOWNTICK_DATA=tmp_path, **given)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_the_compose_file_takes_another_database_and_redis_from_dotenv():
    own = {"DATABASE_URL": "postgres://db.example/downtick", "REDIS_URL": "rediss://redis.example/0"}
    assert own.items() <= compose_environment(DOTENV | own).items()
    assert compose_environment(DOTENV)["DATABASE_URL"] == "postgres://downtick:unused@postgres/downtick"


def test_the_harness_runs_every_command_of_the_compose_file(tmp_path):
    stack = Stack(folder=tmp_path, database_url="", redis_url="", webs=2)
    lasting = [each for each in compose_services().values() if "build" in each and "restart" in each]
    assert sorted(process.command[2:] for process in stack.processes) == sorted(each["command"] for each in lasting)
    assert all(each["healthcheck"] for each in compose_services().values() if "restart" in each)
    assert [name for name, each in compose_services().items() if "ports" in each] == ["proxy"]
    proxy = compose_services()["proxy"]["networks"]["default"]["ipv4_address"]
    assert {each["environment"]["DOWNTICK_TRUSTED_PROXIES"] for each in lasting} == {proxy}


def test_the_manual_lists_every_setting():
    packages = [folder.parent for folder in ROOT.glob("*/__init__.py") if folder.parent.name != "tests"]
    files = [ROOT / "docker-compose.yml", *(path for package in packages for path in package.rglob("*.py"))]
    used = {name for path in files for name in re.findall(r"\bDOWNTICK_[A-Z_]+", path.read_text())}
    assert used - set(re.findall(r"DOWNTICK_[A-Z_]+", (ROOT / "docs/operations.md").read_text())) == set()


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (environment.switch, "yes"),
        (lambda name: environment.whole(name, 1), "2.5"),
        (environment.networks, "*"),
        (environment.networks, "0.0.0.0/0"),
        (lambda name: environment.origin(name, ""), "auction.example"),
        (lambda name: environment.origin(name, ""), "https://auction.example/path"),
        (environment.mail_server, "smtp://user:hunter2@mail.example"),
        (environment.mail_server, "imap://user:hunter2@mail.example:143"),
        (environment.mail_server, "smtps://user:hunter2@mail.example:port"),
    ],
)
def test_a_mistaken_setting_is_named_and_not_repeated(monkeypatch, read, value):
    monkeypatch.setenv("SETTING", value)
    with pytest.raises(ImproperlyConfigured, match="SETTING must be") as refusal:
        read("SETTING")
    assert "hunter2" not in str(refusal.value)


def test_addresses_are_read_as_meant(monkeypatch):
    monkeypatch.setenv("SITE", " HTTPS://Auction.Example:443/ ")
    monkeypatch.setenv("MAIL", "smtp+tls://me%40example.com:p%2Fw@mail.example")
    assert environment.origin("SITE", "") == "https://auction.example"
    mail = environment.mail_server("MAIL")
    wanted = ("EMAIL_HOST_USER", "EMAIL_HOST_PASSWORD", "EMAIL_PORT", "EMAIL_USE_TLS")
    assert [mail[name] for name in wanted] == ["me@example.com", "p/w", 587, True]


def test_racing_starts_share_one_stored_secret(tmp_path):
    with ThreadPoolExecutor(16) as pool:
        (secret,) = set(pool.map(stored_secret, [tmp_path] * 16))
    assert len(secret) >= production.SHORTEST_SECRET
    assert [path.stat().st_mode & 0o777 for path in tmp_path.iterdir()] == [0o600]
