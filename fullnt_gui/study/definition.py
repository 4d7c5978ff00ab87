"""What a study is to run, and its TOML file."""

import json
import os
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from solver_core import InputError, Problem, load
from solver_core.formats.generators import checked_options, generate
from solver_core.formats.writers import atomic_write, checked_suffix
from solver_core.ipm.methods import METHODS
from solver_core.ipm.planning import Settings

STUDY_SUFFIXES = (".toml",)
_MOST_BYTES, _MOST_RUNS = 2**20, 100_000


class GeneratedProblems(NamedTuple):
    """A family's problems, one for each size and each seed."""

    family: str
    sizes: tuple[int, ...]
    seeds: tuple[int, ...]

    @classmethod
    def of(cls, entry: Mapping[str, Any]) -> "GeneratedProblems":
        _check_keys(entry, cls._fields, "a family's entry")
        if not isinstance(family := entry.get("family"), str):
            raise InputError('a family\'s entry needs its name, such as family = "random"')
        usual_size, *_ = checked_options(family)
        sizes = _counts(entry.get("sizes", usual_size), f"the sizes of {family}")
        for size in sizes:
            checked_options(family, size=size)
        return cls(family, sizes, _counts(entry.get("seeds", 0), f"the seeds of {family}"))


class Instance(NamedTuple):
    """One problem of a study. It is read or generated only when it is needed."""

    name: str
    source: str  # the name of its file or family
    make: Callable[[], Problem]


class Study(NamedTuple):
    problems: tuple[Path | GeneratedProblems, ...]
    methods: dict[str, Settings]  # by the user's names

    @classmethod
    def of(cls, document: Mapping[str, Any], folder: Path) -> "Study":
        """Check what a study's file or form holds. Paths are relative to the folder."""
        _check_keys(document, cls._fields, "a study")
        entries, tables = document.get("problems"), document.get("methods")
        if not (entries and isinstance(entries, list)):
            raise InputError("a study needs a list of problems, with at least one file or family")
        if not (tables and isinstance(tables, dict)):
            raise InputError("a study needs at least one method, in a table such as [methods.mine]")
        problems = tuple(dict.fromkeys(_source(entry, folder) for entry in entries))
        count = sum(1 if isinstance(p, Path) else len(p.sizes) * len(p.seeds) for p in problems)
        if (runs := count * len(tables)) > _MOST_RUNS:
            raise InputError(f"a study may have {_MOST_RUNS:,} runs, and this one has {runs:,}")
        return cls(problems, {name: _settings(name, table) for name, table in tables.items()})

    def instances(self) -> list[Instance]:
        """Return each problem once, under a name that tells it from the others."""
        return list({instance.name: instance for instance in self._instances()}.values())

    def _instances(self) -> Iterator[Instance]:
        names = [source.name for source in self.problems if isinstance(source, Path)]
        for source in self.problems:
            if isinstance(source, Path):
                name = source.name if names.count(source.name) == 1 else source.as_posix()
                yield Instance(name, name, partial(load, source))
                continue
            for size in source.sizes:
                for seed in source.seeds:
                    name = f"{source.family} (size {size}, seed {seed})"
                    yield Instance(
                        name, source.family, partial(_generated, source.family, size, seed)
                    )


def _generated(family: str, size: int, seed: int) -> Problem:
    return generate(family, seed, size=size).problem


def _check_keys(table: Mapping[str, Any], known: tuple[str, ...], what: str) -> None:
    if unknown := [key for key in table if key not in known]:
        raise InputError(f"{what} has no key {unknown[0]!r}; its keys are {', '.join(known)}")


def _counts(given: object, what: str) -> tuple[int, ...]:
    values: list[Any] = given if isinstance(given, list) else [given]
    if not values or not all(type(value) is int and value >= 0 for value in values):
        raise InputError(f"{what} must be a list of whole numbers ≥ 0, not {given!r}")
    return tuple(dict.fromkeys(values))


def _source(entry: object, folder: Path) -> Path | GeneratedProblems:
    if isinstance(entry, dict):
        return GeneratedProblems.of(entry)
    if not (isinstance(entry, str) and entry.strip() and "\0" not in entry):
        raise InputError(f"a problem must be a file's name or a family's entry, not {entry!r}")
    return folder / entry


def _settings(name: str, table: object) -> Settings:
    """A table that is named after a method need not say its method again."""
    if not isinstance(table, dict):
        raise InputError(f"methods.{name} must be a table of settings, not {table!r}")
    if not (name.strip() and name.isprintable()):
        raise InputError(f"a method's name must be one line of text, not {name!r}")
    given = dict(table)
    try:
        for key, value in given.items():
            if type(value) not in (int, float, str):
                raise InputError(f"{key} must be a number or a text, not {value!r}")
        return Settings.of(given.pop("method", name if name in METHODS else Settings.method), given)
    except InputError as error:
        raise InputError(f"in the method “{name}”, {error}") from error


def read_study(path: Path) -> Study:
    try:
        with path.open("rb") as stream:
            data = stream.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise InputError("it is too large to be a study's file")
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        return Study.of(tomllib.loads(data.decode(encoding)), path.parent)
    except OSError as error:
        raise InputError(f"{path.name}: cannot be read: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name}: it is not valid TOML: {error}") from error


def given_settings(settings: Settings) -> dict[str, Any]:
    return {name: value for name, value in asdict(settings).items() if value is not None}


def write_study(path: Path, study: Study) -> None:
    """The paths in the file are relative to it, so that a folder can be moved whole."""
    checked_suffix(path, STUDY_SUFFIXES, "a study")
    lines = ["problems = ["]
    for source in study.problems:
        if isinstance(source, Path):
            lines.append(f"    {_toml(_relative(source, path.parent))},")
        else:
            pairs = (f"{key} = {_toml(value)}" for key, value in source._asdict().items())
            lines.append(f"    {{ {', '.join(pairs)} }},")
    lines.append("]")
    for name, settings in study.methods.items():
        lines += ["", f"[methods.{_toml(name)}]"]
        lines += [f"{key} = {_toml(value)}" for key, value in given_settings(settings).items()]
    with atomic_write(path) as stream:
        stream.write("\n".join([*lines, ""]).encode(errors="replace"))


def _toml(value: object) -> str:
    """JSON spells texts, numbers and lists of them as TOML does."""
    return json.dumps(value, ensure_ascii=False)


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()
