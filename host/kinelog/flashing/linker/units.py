"""Which definitions go into which file, and the text of each."""

import ast
import builtins
import copy
import itertools
import string
from collections.abc import Collection, Iterable, Iterator, Mapping

from kinelog.flashing.linker import constructors
from kinelog.flashing.linker.program import OUTSIDE, Definition, LinkError, Program
from kinelog.flashing.linker.rewriting import Rewriter

FIRST_LINE = 1000
"""Lines are numbered on from here through all the modules, so that a fault's line also tells its file."""
_FAULTS = "kinelog_fw.faults"

Unit = dict[str, ast.stmt]


def link(sources: Mapping[str, str], entry: str, transient: Collection[str] = ()) -> dict[str, str]:
    """The text of the files that `entry`, a function or class, needs. Both mappings are by module.

    The module of `entry` takes all that stays loaded. A `transient` module that is imported inside a function
    becomes an overlay: a file of its own. It takes a copy of what only overlays need: any function, the
    `__init__` of a class, and all that transient modules define.
    """
    home = entry.rpartition(".")[0]
    program = Program(sources, home)
    lengths = {module: len(sources[module].splitlines()) for module in program.modules}
    offsets = dict(zip(lengths, itertools.accumulate(lengths.values(), initial=FIRST_LINE), strict=False))
    table = " ".join(f"{module.rpartition('.')[2]} {length}" for module, length in lengths.items())
    given = {f"{_FAULTS}._FIRST_LINKED_LINE": FIRST_LINE, f"{_FAULTS}._LINKED_FILES": table}
    rewriter = Rewriter(program, transient, given)

    exports = {home: [entry]}
    needed = _reach(rewriter, [entry], exports)
    exported = {symbol for symbols in exports.values() for symbol in symbols}
    staying = {entry} | {
        symbol
        for symbol, statement in needed.items()
        if program.definitions[symbol].module not in (*transient, OUTSIDE)
        and not isinstance(statement, ast.FunctionDef)
    }
    needed = _lift_constructors(program, needed, staying, exported)
    resident = _needed_by(needed, staying)
    names = _name(program, resident, exported, {})
    texts = {home: _text(program, resident, names, offsets, [])}
    for module in exports.keys() - {home}:
        own = _needed_by(needed, exports[module], short_of=resident.keys() - _outside(program, resident))
        borrowed = {*exports[module], *(used for each in own.values() for used in _uses(each))} - own.keys()
        header = [f"from {home} import {names[symbol]}" for symbol in sorted(borrowed)]
        texts[module] = _text(program, own, _name(program, own, exported, names), offsets, header)
    return dict(sorted(texts.items()))


def _reach(rewriter: Rewriter, symbols: list[str], exports: dict[str, list[str]]) -> Unit:
    """All that `symbols` can lead to. `exports` gains what is imported from each overlay."""
    found: Unit = {}
    for symbol in symbols:  # which grows meanwhile
        if symbol not in found:
            found[symbol] = rewriter.statement(symbol)
            symbols += _uses(found[symbol])
            for node in ast.walk(found[symbol]):
                if isinstance(node, ast.ImportFrom) and node.module in rewriter.overlays:
                    wanted = rewriter.program.imported(node).values()
                    exports.setdefault(str(node.module), []).extend(wanted)
                    symbols += wanted
    return found


def _lift_constructors(program: Program, needed: Unit, staying: set[str], exported: set[str]) -> Unit:
    """Those of the classes that stay, and that only overlays make."""
    classes = (constructors.liftable(needed) & staying) - exported
    resident = _needed_by(constructors.lift(needed, classes), staying)
    lifted = constructors.lift(
        needed, {each for each in classes if each + constructors.SUFFIX not in resident}
    )
    for symbol in lifted.keys() - needed.keys():
        owner = program.definitions[symbol.removesuffix(constructors.SUFFIX)]
        program.definitions[symbol] = Definition(owner.module, owner.name, lifted[symbol])
    return lifted


def _uses(statement: ast.stmt) -> list[str]:
    return [node.id for node in ast.walk(statement) if isinstance(node, ast.Name) and "." in node.id]


def _needed_by(among: Unit, roots: Iterable[str], short_of: Collection[str] = ()) -> Unit:
    found, waiting = set(), list(roots)
    while waiting:
        symbol = waiting.pop()
        if symbol not in found and symbol not in short_of:
            found.add(symbol)
            waiting += _uses(among[symbol])
    return {symbol: among[symbol] for symbol in among if symbol in found}


def _outside(program: Program, unit: Unit) -> list[str]:
    return [symbol for symbol in unit if program.definitions[symbol].module == OUTSIDE]


def _name(program: Program, unit: Unit, exported: Collection[str], taken: dict[str, str]) -> dict[str, str]:
    """Classes, imports and exports keep their names. Every overlay draws on the same short ones."""
    names = dict(taken)
    short = (name for name in _short_names() if name not in names.values())
    for symbol in (symbol for symbol in unit if symbol not in taken):
        definition = program.definitions[symbol]
        if symbol not in exported and isinstance(definition.statement, ast.FunctionDef | ast.Assign):
            names[symbol] = next(short)
        elif definition.name in names.values() or hasattr(builtins, definition.name):
            raise LinkError(definition.module, 1, f"has a {definition.name}, and that name is taken")
        else:
            names[symbol] = definition.name
    for symbol, statement in unit.items():
        if hidden := _local_names(statement) & {names[used] for used in _uses(statement)}:
            module = program.definitions[symbol].module
            raise LinkError(module, statement.lineno, f"has a {min(hidden)} that would hide a global one")
    return names


def _short_names() -> Iterator[str]:
    for length in itertools.count(1):
        yield from map("".join, itertools.product(string.ascii_uppercase, repeat=length))


def _local_names(statement: ast.stmt) -> set[str]:
    nodes = list(ast.walk(statement))
    arguments = {node.arg for node in nodes if isinstance(node, ast.arg)}
    return arguments | {node.id for node in nodes if isinstance(node, ast.Name)}


def _text(
    program: Program, unit: Unit, names: dict[str, str], offsets: dict[str, int], header: list[str]
) -> str:
    imports = _outside(program, unit)
    lines = [ast.unparse(unit[symbol]) for symbol in imports] + header
    placed = {symbol: offsets[program.definitions[symbol].module] for symbol in unit if symbol not in imports}
    for symbol in sorted(placed, key=lambda symbol: placed[symbol] + unit[symbol].lineno):
        for number, line in _numbered_lines(unit[symbol], names[symbol], names):
            lines += [""] * (placed[symbol] + number - 1 - len(lines)) + [line]
    return "\n".join(lines) + "\n"


def _numbered_lines(statement: ast.stmt, name: str, names: dict[str, str]) -> Iterator[tuple[int, str]]:
    """Each line, with the number that it had in its module. One such as `else:` just follows the last."""
    statement = copy.deepcopy(statement)
    if isinstance(statement, ast.FunctionDef):
        statement.name = name
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
    for node in ast.walk(statement):
        match node:
            case ast.Assign([ast.Tuple([_, _, *_]) as targets], ast.Tuple([_, _, *_]) as values):
                node.targets, node.value = [_bare(targets)], _bare(values)
    text = ast.unparse(statement)
    before, after = (
        [node.lineno for node in ast.walk(tree) if isinstance(node, ast.stmt | ast.ExceptHandler)]
        for tree in (statement, ast.parse(text))
    )
    numbers = dict(zip(after, before, strict=True))
    return ((numbers.get(at, 0), line) for at, line in enumerate(text.splitlines(), 1) if line)


def _bare(items: ast.Tuple) -> ast.expr:
    """Without brackets, since in them the two sides of `a, b = c, d` would make MicroPython allocate."""
    return ast.Name(", ".join(map(ast.unparse, items.elts)))
