"""The wheel, installed outside the checkout, on this environment's dependencies."""

import re
import subprocess
import sys
import sysconfig
import tomllib

import httpx
import pytest

from harness.services import ROOT, Process, free_port, listening
from tests.downtick.operations.support import clean_environment


@pytest.mark.long
def test_the_wheel_plays_the_demo_and_serves_pages(tmp_path):
    pip, site = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"], tmp_path / "site"
    subprocess.run([*pip, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", "--no-deps", "--no-compile", "--target", site, wheel], check=True)
    # -S skips the .pth file of an editable install, which would supply whatever the wheel lacks.
    downtick = [sys.executable, "-S", str(site / "bin/downtick")]
    path = f"{site}:{sysconfig.get_path('purelib')}"
    options = {"cwd": tmp_path, "env": clean_environment(PYTHONPATH=path, DOWNTICK_DATA="demo")}

    demo = ["demo", "--unattended", "--rulebook", "aep-ohio", "--seed", "7", "--data", "demo"]
    subprocess.run([*downtick, *demo], check=True, **options)
    assert (tmp_path / "demo/record.zip").exists()

    port = free_port()
    command = [*downtick, "manage", "runserver", str(port)]
    server = Process(command, tmp_path / "serve.log", lambda: listening(port), **options)
    try:
        server.start()
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as http:
            assert http.get("/ready/").is_success
            files = re.findall(r'"(/static/[^"]+)"', http.get("/").raise_for_status().text)
            assert len(files) > 3 and all(http.get(file).is_success for file in files)
            assert "/static/manual/glossary.md" in files
            assert 'id="placing-a-bid"' in http.get("/help/suppliers/bidding/").text
    finally:
        server.kill()


def test_the_image_is_built_from_all_that_the_wheel_carries():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert not {*wheel["packages"], *wheel["force-include"]} & set((ROOT / ".dockerignore").read_text().split())
