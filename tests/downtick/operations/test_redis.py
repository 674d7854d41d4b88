"""Celery against a real Redis, each time in a process whose settings name it."""

import shutil
import signal
import subprocess
import sys

import pytest

from harness.services import ROOT, Redis, Service, free_port, listening
from tests.downtick.operations.support import clean_environment

pytestmark = pytest.mark.stack
START = "from downtick.boot import start_django; start_django(); from downtick import celery\n"


def run(script, redis_url, folder):
    environment = clean_environment(REDIS_URL=redis_url, DOWNTICK_DATA=str(folder))
    command = [sys.executable, "-c", START + script]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=120)
    return done.stdout.strip() or done.stderr


def test_a_job_that_is_still_queued_is_not_queued_again_but_a_lost_one_is(tmp_path):
    script = """
def send_all():
    for number in range(40):
        celery.send(str(number), "background")
    print(celery._redis().llen("background"), end=" ")
send_all(), send_all(), celery._redis().flushall(), send_all()
"""
    with Redis() as redis:
        assert run(script, redis.url, tmp_path) == "40 40 40"


def test_no_wait_for_a_frozen_redis_is_endless(tmp_path):
    script = """
import asyncio
from concurrent.futures import ThreadPoolExecutor
from channels.layers import get_channel_layer
def push():
    asyncio.run(get_channel_layer().group_send("group", {"type": "hint"}))
with ThreadPoolExecutor() as pool:
    tries = [pool.submit(push), *(pool.submit(celery.send, "1", queue) for queue in ("live", "background"))]
print([each.exception() is not None for each in tries])
"""
    with Redis() as redis:
        redis.child.send_signal(signal.SIGSTOP)
        try:
            assert run(script, redis.url, tmp_path) == "[True, True, True]"
        finally:
            redis.child.send_signal(signal.SIGCONT)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_rediss_needs_a_trusted_certificate_with_the_servers_name(tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    command = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no".split()
    command += ["--tls-cert-file", str(certificate), "--tls-key-file", str(key)]
    script = "celery.app.connection_for_write().ensure_connection(max_retries=0); print('connected')"
    server = Service(command, tmp_path / "redis.log", lambda: listening(port), cwd=tmp_path)
    server.folder = tmp_path
    with server:
        trusting = f":{port}/0?ssl_ca_certs={certificate}"
        assert "CERTIFICATE_VERIFY_FAILED" in run(script, f"rediss://127.0.0.1:{port}/0", tmp_path)
        assert "Hostname mismatch" in run(script, f"rediss://localhost{trusting}", tmp_path)
        assert run(script, f"rediss://127.0.0.1{trusting}", tmp_path) == "connected"
