"""The line on which each key of a valid TOML text stands, which tomllib does not tell."""

import re
import tomllib
from collections import Counter

KeyPath = tuple[str | int, ...]

# A string matches even if it is never closed, or each quotation mark inside it would start a scan of its own.
_TOKEN = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+"
    r"|[^\s\"'#\[\]{}=,.]++"
    r"|[\n\[\]{}=,.]",
    re.DOTALL,
)


def key_lines(text: str) -> dict[KeyPath, int]:
    """Lines of headings, of the keys under them, and of the inline tables in a key's list."""
    lines: dict[KeyPath, int] = {}
    repeats: Counter[KeyPath] = Counter()
    table: KeyPath = ()
    for statement in _statements(text):
        words = [word for word, _ in statement]
        line = statement[0][1]
        if words[0] == "[":
            path = _path(words)
            if path[:1] in repeats and len(path) > 1:
                path = (path[0], repeats[path[:1]] - 1, *path[1:])
            table = path
            if words[1] == "[":
                table = (*path, repeats[path])
                repeats[path] += 1
            path = table
        else:
            path = table + _path(words[: words.index("=")])
            for number, start in enumerate(_inline_tables(statement)):
                lines[(*path, number)] = start
        for length in range(1, len(path) + 1):
            lines.setdefault(path[:length], line)
    return lines


def deepest_line(text: str, most: int) -> int | None:
    """The first line where brackets or a dotted key go deeper than `most`. The text need not be valid."""
    depth = dots = 0
    for token in _TOKEN.finditer(text):
        word = token[0]
        depth += (word in "[{") - (word in "]}")
        dots = 0 if word in "\n=," else dots + (word == ".")
        if max(depth, dots) > most:
            return text.count("\n", 0, token.start()) + 1
    return None


def _statements(text: str) -> list[list[tuple[str, int]]]:
    statements: list[list[tuple[str, int]]] = [[]]
    line, depth = 1, 0
    for word in _TOKEN.findall(text):
        depth += (word in "[{") - (word in "]}")
        if word == "\n" and depth == 0:
            statements.append([])
        elif word != "\n" and word[0] != "#":
            statements[-1].append((word, line))
        line += word.count("\n")
    return [statement for statement in statements if statement]


def _path(words: list[str]) -> KeyPath:
    return tuple(tomllib.loads(f"k = {word}")["k"] if word[0] in "\"'" else word for word in words if word not in "[].")


def _inline_tables(statement: list[tuple[str, int]]) -> list[int]:
    starts, depth = [], 0
    for word, line in statement:
        if word == "{" and depth == 1:
            starts.append(line)
        depth += (word in "[{") - (word in "]}")
    return starts
