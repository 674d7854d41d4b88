import argparse
import os
import socket
import sys
import tempfile
from pathlib import Path

from auction import rulebook
from downtick.boot import start_django
from downtick.demo.script import SCRIPT_FILE

HOST = "127.0.0.1"
USUAL_PORT = 8000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rulebook", choices=rulebook.builtin_names(), help="default: firstenergy-2008")
    parser.add_argument("--products", type=int, metavar="N", help="how many of the rulebook's products to auction")
    parser.add_argument("--port", type=int, metavar="N", help=f"default: {USUAL_PORT}, or a free one if that is taken")
    parser.add_argument("--data", type=Path, metavar="DIR", help="keep the demo here; run again to carry on")
    parser.add_argument("--unattended", action="store_true", help="robots play every role, and the files are left")
    parser.add_argument("--seed", type=int, metavar="N", help="fixes the robots' costs and the lottery")


def run(args: argparse.Namespace) -> int:
    try:
        port = USUAL_PORT if args.unattended else _choose_port(args.port)
        folder = _claim_folder(args.data)
    except (OSError, OverflowError) as error:
        print(f"downtick demo: {error}", file=sys.stderr)
        return 2
    # The demo's seats need no password, so it never touches a real database.
    for name in [name for name in os.environ if name in ("DATABASE_URL", "REDIS_URL") or name.startswith("DOWNTICK_")]:
        del os.environ[name]
    os.environ.update(
        DJANGO_SETTINGS_MODULE="downtick.settings",
        DOWNTICK_DEMO="1",
        DOWNTICK_DATA=str(folder),
        DOWNTICK_URL=f"http://{HOST}:{port}",
    )
    start_django()
    from backbone.errors import DomainError
    from downtick.demo import show

    try:
        script = show.prepare(args.rulebook, args.products, args.seed, attended=not args.unattended)
    except DomainError as error:
        print(f"downtick demo: {error}", file=sys.stderr)
        return 2
    if args.unattended:
        show.play_unattended(script)
    else:
        show.serve(script, HOST, port)
    return 0


def _choose_port(wanted: int | None) -> int:
    for port in [USUAL_PORT, 0] if wanted is None else [wanted]:
        try:
            with socket.create_server((HOST, port)) as probe:
                return int(probe.getsockname()[1])
        except OSError:
            continue
    raise OSError(f"port {wanted} is in use or not allowed. Choose another with --port.")


def _claim_folder(wanted: Path | None) -> Path:
    folder = (wanted or Path(tempfile.mkdtemp(prefix="downtick-demo-"))).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    if (folder / "downtick.sqlite3").exists() and not (folder / SCRIPT_FILE).exists():
        raise OSError(f"{folder} holds a database that is not a demo's. Choose another folder with --data.")
    (folder / SCRIPT_FILE).touch()
    return folder
