"""Each definition with its constants put in, its private names cut short, and its global names as symbols."""

import ast
import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from kinelog.flashing.linker.program import OUTSIDE, LinkError, Program

# These reach a name through a string, which would not be renamed with it.
_REFLECTION = ("eval", "exec", "getattr", "globals", "hasattr", "locals", "setattr", "vars")
_PLAIN = (ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


class Rewriter:
    """`given` replaces the values of constants. An import of one of `overlays` is left for run time."""

    def __init__(self, program: Program, overlays: Collection[str], given: Mapping[str, object]) -> None:
        self.program = program
        self.overlays = overlays
        self.keywords = {
            node.arg
            for definition in program.definitions.values()
            for node in ast.walk(definition.statement)
            if isinstance(node, ast.keyword)
        }
        self._constants: dict[str, ast.expr | None] = {symbol: _literal(given[symbol]) for symbol in given}
        self._private_names: dict[str, dict[str, str]] = defaultdict(dict)

    def statement(self, symbol: str) -> ast.stmt:
        definition = self.program.definitions[symbol]
        statement = copy.deepcopy(definition.statement)
        if definition.module == OUTSIDE:
            return statement
        private_names = self._private_names[self._first_ancestor(symbol)]
        return _Visitor(self, definition.module, private_names).visit(statement)

    def constant(self, symbol: str) -> ast.expr | None:
        """The value of a name that is set to a number or text, or to arithmetic on them.

        A tuple stays a global, since some builds would make it afresh wherever it was put in.
        """
        if symbol not in self._constants:
            self._constants[symbol] = None
            if isinstance(self.program.definitions[symbol].statement, ast.Assign):
                assignment = self.statement(symbol)
                assert isinstance(assignment, ast.Assign)
                if all(isinstance(node, _PLAIN) for node in ast.walk(assignment.value)):
                    self._constants[symbol] = _literal(eval(ast.unparse(assignment.value), {}))
        return copy.deepcopy(self._constants[symbol])

    def _first_ancestor(self, symbol: str) -> str:
        """Classes that share one share their private names."""
        definition = self.program.definitions[symbol]
        match definition.statement:
            case ast.ClassDef(bases=[ast.Name(base)]):
                parent = self.program.symbol(definition.module, base)
                return self._first_ancestor(parent) if parent else symbol
            case ast.ClassDef(bases=[_, *_], lineno=line):
                raise LinkError(definition.module, line, "needs a single base class, by its bare name")
        return symbol


class _Visitor(ast.NodeTransformer):
    def __init__(self, rewriter: Rewriter, module: str, private_names: dict[str, str]) -> None:
        self._rewriter, self._program, self._module = rewriter, rewriter.program, module
        self._private_names = private_names
        self._locals: dict[str, str] = {}
        """What each becomes: a new name, or the symbol that it was imported as."""
        self._class_names: dict[str, str] = {}
        self._numbered = 0

    def _refuse(self, node: Any, what: str) -> LinkError:
        return LinkError(self._module, node.lineno, what)

    def _member(self, name: str) -> str:
        if not _is_private(name):
            return name
        return self._private_names.setdefault(name, f"_{len(self._private_names)}")

    def _symbol(self, node: ast.expr) -> str | None:
        if isinstance(node, ast.Name):
            local = self._class_names.get(node.id) or self._locals.get(node.id)
            if local:
                return local if "." in local else None
            return self._program.symbol(self._module, node.id)
        if isinstance(node, ast.Attribute) and (owner := self._symbol(node.value)) in self._program.sources:
            if isinstance(node.ctx, ast.Load) and (symbol := self._program.symbol(str(owner), node.attr)):
                return symbol
            raise self._refuse(node, f"sets {owner}.{node.attr}, or it is not defined")
        return None

    def _refer(self, node: ast.Name | ast.Attribute, symbol: str) -> ast.expr:
        if symbol not in self._program.definitions:
            raise self._refuse(node, f"uses the module {symbol} as a value")
        value = self._rewriter.constant(symbol) if isinstance(node.ctx, ast.Load) else None
        return value or ast.Name(symbol, node.ctx)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if symbol := self._symbol(node):
            return self._refer(node, symbol)
        if node.id in _REFLECTION:
            raise self._refuse(node, f"uses {node.id}")
        return ast.Name(self._class_names.get(node.id) or self._locals.get(node.id, node.id), node.ctx)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if symbol := self._symbol(node):
            return self._refer(node, symbol)
        if _is_private(node.attr) and ast.unparse(node.value) not in ("self", "super()"):
            raise self._refuse(node, f"uses {node.attr} of something other than self")
        node.attr = self._member(node.attr)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        if self._symbol(node.func) == f"{OUTSIDE}.const":
            return self.visit(node.args[0])
        return self.generic_visit(node)

    def visit_keyword(self, node: ast.keyword) -> ast.AST:
        if node.arg is None:
            raise self._refuse(node, "passes arguments with **")
        return self.generic_visit(node)

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        return _nothing(node) if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        if node.value is None:
            return _nothing(node)
        return self.visit(ast.copy_location(ast.Assign([node.target], node.value), node))

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        return _nothing(node) if self._is_linked(node) else node

    def _is_linked(self, node: ast.ImportFrom) -> bool:
        return node.module in self._program.sources and node.module not in self._rewriter.overlays

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        node.name = node.name and self._locals[node.name]
        return self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        node.body = [each for each in node.body if not _is_abstract(each)] or [_nothing(node)]
        self._class_names = {name: self._member(name) for name in _bound(node.body)}
        return self.generic_visit(node)

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.name = self._class_names.get(node.name) or self._locals.get(node.name, node.name)
        arguments = node.args
        arguments.defaults = [self.visit(each) for each in arguments.defaults]
        arguments.kw_defaults = [each and self.visit(each) for each in arguments.kw_defaults]
        parameters = [each for each in ast.iter_child_nodes(arguments) if isinstance(each, ast.arg)]
        # Viper's annotations are its types, and the compiler reads its decorator as it stands.
        if [ast.unparse(each) for each in node.decorator_list] != ["micropython.viper"]:
            node.decorator_list = [self.visit(each) for each in node.decorator_list]
            node.returns = None
            for parameter in parameters:
                parameter.annotation = None
        kept = {"self", *self._rewriter.keywords, *(each.arg for each in arguments.kwonlyargs)}
        outer = self._enter([*(each.arg for each in parameters), *_bound(node.body)], kept)
        self._locals |= self._imports(node.body)
        for parameter in parameters:
            parameter.arg = self._locals[parameter.arg]
        node.body = [self.visit(each) for each in node.body]
        self._locals, self._class_names, self._numbered = outer
        return node

    def _imports(self, body: list[ast.stmt]) -> dict[str, str]:
        found: dict[str, str] = {}
        for node in _own_nodes(body):
            if isinstance(node, ast.ImportFrom) and self._is_linked(node):
                found |= self._program.imported(node)
            elif isinstance(node, ast.Import | ast.ImportFrom):
                found |= {name: name for name in (alias.asname or alias.name for alias in node.names)}
            elif isinstance(node, ast.ClassDef):
                raise self._refuse(node, "defines a class inside a function")
        return found

    def _enter(self, names: Iterable[str], kept: Collection[object] = ()) -> tuple[dict, dict, int]:
        """Open a scope, and return what to put back afterwards. It cannot see the names of a class."""
        outer = self._locals, self._class_names, self._numbered
        self._locals, self._class_names = dict(self._locals), {}
        for name in dict.fromkeys(names):
            self._locals[name] = name if name in kept else f"v{self._numbered}"
            self._numbered += name not in kept
        return outer

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.Global | ast.Nonlocal | ast.Lambda | ast.NamedExpr | ast.AsyncFunctionDef):
            raise self._refuse(node, f"uses {ast.unparse(node).splitlines()[0]!r}")
        if not isinstance(node, _COMPREHENSIONS):
            return super().generic_visit(node)
        # The first iterable belongs to the scope outside.
        first = node.generators[0]
        iterable, first.iter = self.visit(first.iter), ast.Constant(None)
        outer = self._enter(_bound([each.target for each in node.generators]))
        super().generic_visit(node)
        first.iter = iterable
        self._locals, self._class_names, self._numbered = outer
        return node


def _own_nodes(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """In the order written, without what lies in a scope of its own."""
    for node in nodes:
        yield node
        if not isinstance(node, (ast.FunctionDef, ast.ClassDef, *_COMPREHENSIONS)):
            yield from _own_nodes(ast.iter_child_nodes(node))


def _bound(nodes: Iterable[ast.AST]) -> Iterator[str]:
    for node in _own_nodes(nodes):
        match node:
            case ast.Name(name, ast.Store()) | ast.FunctionDef(name) | ast.ExceptHandler(name=str(name)):
                yield name


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("__")


def _is_abstract(node: ast.stmt) -> bool:
    match node:
        case ast.FunctionDef(body=[*before, ast.Raise(ast.Name("NotImplementedError"))]):
            return len(before) == (ast.get_docstring(node) is not None)
    return False


def _literal(value: object) -> ast.expr:
    return ast.parse(repr(value), mode="eval").body


def _nothing(node: ast.stmt) -> ast.stmt:
    return ast.copy_location(ast.Pass(), node)
