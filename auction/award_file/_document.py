"""An award file's tables, each checked by itself, and the place of every fault found in them."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, TypeVar

from pydantic import ValidationError

from auction._input import quoted, suggestion
from auction.award_file._lines import KeyPath, key_lines
from auction.award_file._tables import LISTS, HeadTable, PlacedTable, PlainTable, RulesTable, Table
from auction.award_file._values import shown
from auction.errors import BadInput, Fault
from wdp_core.problem import MAX_CATEGORIES

_MAX_FAULTS = 200
_MAX_TABLES = 1_000
_PLACED_ONLY = set(PlacedTable.file_keys()) - set(PlainTable.file_keys())
_EXPECTED = {"bool_type": "true or false", "list_type": "a list in square brackets", "dict_type": "a table in braces"}

T = TypeVar("T", bound=Table)


class Document:
    """A faulty table is reported and left out, so that the sound ones can still be checked against each other."""

    def __init__(self, text: str, data: Mapping[str, Any], source: str) -> None:
        self._text, self._data, self._source = text, data, source
        self._faults: list[tuple[int, Fault]] = []
        self._tables: dict[str, list[tuple[KeyPath, Table]]] = {kind: [] for kind in LISTS}
        self.faulty_names: set[str] = set()
        """The ids and groups of tables that were left out: a reference to one is no second fault."""
        head = {key: value for key, value in data.items() if key != "rules" and key not in LISTS}
        self.head = self._checked(HeadTable, (), head) or HeadTable()
        self.rules = self._checked(RulesTable, ("rules",), data.get("rules", {})) or RulesTable()
        for kind in LISTS:
            self._read_list(kind, data.get(kind, []))

    def each(self, kind: str, model: type[T]) -> Iterator[tuple[KeyPath, T]]:
        return ((path, table) for path, table in self._tables[kind] if isinstance(table, model))

    def fault(self, path: KeyPath, cause: str) -> None:
        line = self._line(path)
        place = ", ".join(filter(None, [f"line {line}" if line else "", self._key(path)]))
        self._faults.append((line, Fault(place, cause)))
        if len(self._faults) >= _MAX_FAULTS:
            self._faults.append((len(self._text) + 1, Fault("", f"checking stopped after {_MAX_FAULTS} faults")))
            self.raise_faults()

    def raise_faults(self) -> None:
        if self._faults:
            raise BadInput(self._source, [fault for _, fault in sorted(self._faults, key=lambda entry: entry[0])])

    def mention(self, path: KeyPath) -> str:
        """Another key, for a cause that has two."""
        line = self._lines.get(path) or (self._line(path) if path[0] != "rules" else 0)
        return self._key(path) + (f" (line {line})" if line else "")

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        return key_lines(self._text)

    def _line(self, path: KeyPath) -> int:
        return next((self._lines[path[:n]] for n in range(len(path), 0, -1) if path[:n] in self._lines), 0)

    def _key(self, path: KeyPath) -> str:
        table = ""
        if len(path) > 1 and isinstance(kind := path[0], str) and kind in LISTS and isinstance(path[1], int):
            entry = self._data[kind][path[1]]
            name = entry.get("id", entry.get("name")) if isinstance(entry, dict) else None
            table = f"[[{kind}]] {quoted(name) if isinstance(name, str) else f'number {path[1] + 1}'}"
            path = path[2:]
        elif path[:1] == ("rules",):
            table, path = "[rules]", path[1:]
        keys = [key for key in path if isinstance(key, str)]
        dotted = ".".join(
            key if key.replace("-", "_").isidentifier() and len(key) < 60 else quoted(key) for key in keys
        )
        return f"{table} {dotted}".strip()

    def _read_list(self, kind: str, entries: object) -> None:
        most = MAX_CATEGORIES if kind == "category" else _MAX_TABLES
        if not isinstance(entries, list):
            self.fault((kind,), f"write each {kind} under a heading in double brackets: [[{kind}]]")
            self._note_faulty(entries)
        elif len(entries) > most:
            self.fault((kind, most), f"an award may have at most {most:,} [[{kind}]] tables, not {len(entries):,}")
            self.raise_faults()
        elif kind == "category" and not entries:
            self.fault((), "the award sells nothing; add at least one [[category]]")
        else:
            for number, entry in enumerate(entries):
                placed = kind == "category" and isinstance(entry, dict) and _is_placed(entry)
                if table := self._checked(PlacedTable if placed else LISTS[kind], (kind, number), entry):
                    self._tables[kind].append(((kind, number), table))

    def _checked(self, model: type[T], path: KeyPath, entry: object) -> T | None:
        if not isinstance(entry, dict):
            self.fault(path, f"must be a table of keys, not {shown(entry)}")
            return None
        try:
            return model.model_validate(entry)
        except ValidationError as invalid:
            errors = invalid.errors(include_url=False)
        for error in errors:
            self.fault(path + tuple(key for key in error["loc"] if key != "[key]"), _cause(model, error))
        for part in [entry] if path else [e for value in entry.values() if isinstance(value, list) for e in value]:
            self._note_faulty(part)
        return None

    def _note_faulty(self, entry: object) -> None:
        if isinstance(entry, dict):
            self.faulty_names.update(name for key in ("id", "group") if isinstance(name := entry.get(key), str))


def _is_placed(category: Mapping[str, object]) -> bool:
    return "band" in category or ("supply" not in category and not _PLACED_ONLY.isdisjoint(category))


def _cause(model: type[Table], error: Mapping[str, Any]) -> str:
    kind, value = error["type"], error["input"]
    if kind == "extra_forbidden":
        return _unknown_key(model, error["loc"][0])
    if kind == "missing":
        return "this key is missing"
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "literal_error":
        return f"must be {error['ctx']['expected']}".replace("'", '"') + f", not {shown(value)}"
    return f"must be {_EXPECTED[kind]}, not {shown(value)}" if kind in _EXPECTED else str(error["msg"])


def _unknown_key(model: type[Table], key: str) -> str:
    if model is PlainTable and key in _PLACED_ONLY:
        return "only a category with a band takes this key"
    if model is PlacedTable and key in PlainTable.file_keys():
        return "a category with a band does not take this key; its range and lot_mhz say how many lots fit"
    if model is not RulesTable and key in RulesTable.file_keys():
        return "this key belongs under [rules]"
    if model is not HeadTable and key in HeadTable.file_keys()[1:]:
        return "this key belongs at the top of the file, above the first table"
    known = model.file_keys() + (["rules", *LISTS] if model is HeadTable else [])
    return "unknown key" + (suggestion(key, known) or f"; the keys here are {', '.join(known)}")
