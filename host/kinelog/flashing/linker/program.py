"""What each module defines, and what each of its global names stands for.

A symbol is a dotted name: a module, or something that one defines.
"""

import ast
from collections.abc import Mapping
from dataclasses import dataclass

from kinelog.errors import DeviceError

OUTSIDE = "<outside>"
"""Stands for the module of whatever is imported from beyond the program."""


class LinkError(DeviceError):
    def __init__(self, module: str, line: int, what: str) -> None:
        super().__init__(f"The firmware cannot be linked: {module}, line {line}, {what}.")


@dataclass(frozen=True)
class Definition:
    module: str
    name: str
    statement: ast.stmt


class Program:
    """The modules that `entry` imports, at once or inside a function. Each follows those that it needs."""

    def __init__(self, sources: Mapping[str, str], entry: str) -> None:
        self.sources = sources
        self.modules: list[str] = []
        self.definitions: dict[str, Definition] = {}
        self._globals: dict[str, dict[str, str]] = {}
        self._add(entry)
        for module in self.modules:  # which grows meanwhile
            for node in ast.walk(ast.parse(sources[module])):
                if isinstance(node, ast.FunctionDef):
                    self._add_imported_within(node)

    def symbol(self, module: str, name: str) -> str | None:
        """None for a builtin."""
        return self._globals[module].get(name)

    def imported(self, statement: ast.ImportFrom) -> dict[str, str]:
        """The symbol of each name that a statement takes from one of the program's modules."""
        source, found = str(statement.module), {}
        for alias in statement.names:
            symbol: str | None = f"{source}.{alias.name}"
            if symbol in self.sources:
                self._add(f"{source}.{alias.name}")
            else:
                self._add(source)
                symbol = self.symbol(source, alias.name)
            if symbol is None:
                raise LinkError(source, 1, f"does not define {alias.name}")
            found[alias.asname or alias.name] = symbol
        return found

    def _add_imported_within(self, function: ast.FunctionDef) -> None:
        for node in ast.walk(function):
            if isinstance(node, ast.ImportFrom) and node.module in self.sources:
                self.imported(node)

    def _add(self, module: str) -> None:
        if module not in self._globals:
            self._globals[module] = {}
            for statement in ast.parse(self.sources[module]).body:
                self._read(module, statement)
            self.modules.append(module)

    def _read(self, module: str, statement: ast.stmt) -> None:
        match statement:
            case ast.Expr(ast.Constant()) | ast.If(ast.Name("TYPE_CHECKING"), orelse=[]):
                pass
            case ast.ImportFrom(source) if source in self.sources:
                self._globals[module] |= self.imported(statement)
            case ast.ImportFrom(source, aliases, 0) if aliases[0].name != "*":
                for alias in aliases:
                    self._import(module, statement.lineno, alias, ast.ImportFrom(source, [alias], 0))
            case ast.Import(aliases) if not any(a.name in self.sources or "." in a.name for a in aliases):
                for alias in aliases:
                    self._import(module, statement.lineno, alias, ast.Import([alias]))
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]):
                self._define(module, name, statement)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self._read(module, ast.copy_location(ast.Assign([target], value), statement))
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                for each, value in zip(targets, values, strict=True):
                    self._read(module, ast.copy_location(ast.Assign([each], value), statement))
            case _:
                raise LinkError(module, statement.lineno, "is not a plain import or definition")

    def _define(self, module: str, name: str, statement: ast.stmt) -> None:
        if name in self._globals[module] or f"{module}.{name}" in self.sources:
            raise LinkError(module, statement.lineno, f"gives {name} a second meaning")
        self._globals[module][name] = f"{module}.{name}"
        self.definitions[f"{module}.{name}"] = Definition(module, name, statement)

    def _import(self, module: str, line: int, alias: ast.alias, statement: ast.stmt) -> None:
        name = alias.asname or alias.name
        symbol = self._globals[module][name] = f"{OUTSIDE}.{name}"
        known = self.definitions.setdefault(symbol, Definition(OUTSIDE, name, statement))
        if ast.dump(known.statement) != ast.dump(statement):
            raise LinkError(module, line, f"imports another {name} than the rest")
