"""The release's surface as it was written down, and what today's code breaks of it."""

from pathlib import Path

from . import interfaces, names

FOLDER = Path(__file__).parent / "released"
INTERFACES = {"routes": interfaces.routes, "commands": interfaces.commands, "api": interfaces.api}
KINDS = (*INTERFACES, "names")


def released(kind):
    return (FOLDER / f"{kind}.txt").read_text().splitlines()


def broken(kind):
    if kind in INTERFACES:
        return interfaces.broken(released(kind), INTERFACES[kind]())
    return [f"{line}: {problem}" for line in released(kind) if (problem := names.problem(line))]


def write(root):
    FOLDER.mkdir(exist_ok=True)
    for kind, lines in {**{kind: read() for kind, read in INTERFACES.items()}, "names": names.listed(root)}.items():
        (FOLDER / f"{kind}.txt").write_text("".join(f"{line}\n" for line in sorted(set(lines))))
