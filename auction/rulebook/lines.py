"""Finds the line of every key in a valid TOML text, which tomllib does not keep."""

import re
import tomllib

from auction.rulebook.base import KeyPath

TOKEN = re.compile(
    r"""(?P<skip>[ \t\r]+|\#[^\n]*)"""
    r'''|"""(?:\\.|[^\\])*?"{3,5}'''
    r"""|'''.*?'{3,5}"""
    r'''|"(?:\\.|[^"\\])*"'''
    r"""|'[^']*'"""
    r"""|[\[\]{},=.\n]"""
    r"""|[^ \t\r\n\[\]{},=.\#"']+""",
    re.DOTALL,
)


def key_lines(text: str) -> dict[KeyPath, int]:
    """The line on which each table, key and array item first appears."""
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.lines: dict[KeyPath, int] = {}
        self.last_item: dict[KeyPath, int] = {}
        self.tokens: list[tuple[str, int]] = []
        line = 1
        for match in TOKEN.finditer(text + "\n"):
            if not match["skip"]:
                self.tokens.append((match[0], line))
                line += match[0].count("\n")
        self.tokens.reverse()

    def scan(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self.tokens:
            if self.take("["):
                table = self.header()
            elif not self.take("\n"):
                self.pair(table)
        return self.lines

    def take(self, *symbols: str) -> bool:
        found = self.tokens[-1][0] in symbols
        if found:
            self.tokens.pop()
        return found

    def mark(self, path: KeyPath) -> KeyPath:
        self.lines.setdefault(path, self.tokens[-1][1])
        return path

    def key(self, path: KeyPath) -> KeyPath:
        while True:
            name = self.tokens.pop()[0]
            path = self.mark((*path, tomllib.loads(f"name = {name}")["name"] if name[0] in "\"'" else name))
            if not self.take("."):
                return path
            if path in self.last_item:
                path = (*path, self.last_item[path])

    def header(self) -> KeyPath:
        is_array = self.take("[")
        path = self.key(())
        if is_array:
            self.last_item[path] = self.last_item.get(path, -1) + 1
            path = self.mark((*path, self.last_item[path]))
        while self.take("]"):
            pass
        return path

    def pair(self, table: KeyPath) -> None:
        path = self.key(table)
        self.take("=")
        self.value(path)

    def value(self, path: KeyPath) -> None:
        if self.take("["):
            index = 0
            while not self.take("]"):
                if not self.take(",", "\n"):
                    self.value(self.mark((*path, index)))
                    index += 1
        elif self.take("{"):
            while not self.take("}"):
                if not self.take(",", "\n"):
                    self.pair(path)
        else:
            while self.tokens[-1][0] not in (",", "]", "}", "\n"):
                self.tokens.pop()
