"""The JSON form of a circuit. Every version that was ever written must keep loading."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from .gates import KINDS, Gate, kind_of

FORMAT = "gbsfast.circuit"
VERSION = 1


def dump(modes: int, ancillas: int, gates: Sequence[Gate]) -> str:
    header = {"format": FORMAT, "version": VERSION, "modes": modes, "ancillas": ancillas}
    return json.dumps({**header, "gates": [_record(gate) for gate in gates]})


def _record(gate: Gate) -> dict[str, Any]:
    parameters = zip(KINDS[gate.name].parameters, map(float, gate.parameters), strict=True)
    return {"name": gate.name, "modes": list(map(int, gate.modes)), **dict(parameters)}


def load(text: str | bytes) -> tuple[int, int, tuple[Gate, ...]]:
    try:
        data = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"The circuit is not valid JSON: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise ValueError(f'This is not a circuit: it lacks "format": "{FORMAT}".')
    if (version := _field(data, "version", int)) != VERSION:
        raise ValueError(
            f"The circuit has format version {version}, and this gbsfast reads version {VERSION}."
        )
    gates = []
    for index, record in enumerate(_field(data, "gates", list)):
        try:
            name = _field(record, "name", str)
            values = (_field(record, key, int, float) for key in kind_of(name).parameters)
            gates.append(Gate(name, tuple(_field(record, "modes", list)), tuple(values)))
        except ValueError as error:
            raise ValueError(f"Gate {index}: {error}") from None
    return _field(data, "modes", int), _field(data, "ancillas", int), tuple(gates)


def _field(record: Any, key: str, *types: type) -> Any:
    if not isinstance(record, dict) or key not in record:
        raise ValueError(f'The field "{key}" is missing.')
    if type(record[key]) not in types:
        raise ValueError(f'The field "{key}" must be a {types[-1].__name__}, not {record[key]!r}.')
    return record[key]
