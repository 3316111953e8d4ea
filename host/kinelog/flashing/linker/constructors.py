"""Turns a class's `__init__` into a function that makes one, which can leave the heap with an overlay."""

import ast
import copy
from collections import Counter
from collections.abc import Collection, Mapping

SUFFIX = ".__init__"
"""Added to the symbol of a class, it gives that of the function."""


def liftable(statements: Mapping[str, ast.stmt]) -> set[str]:
    """The classes that have an `__init__` and no relatives, and are named only to be called."""
    nodes = [node for statement in statements.values() for node in ast.walk(statement)]
    named = Counter(node.id for node in nodes if isinstance(node, ast.Name))
    called = Counter(ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call))
    return {
        symbol
        for symbol, statement in statements.items()
        if isinstance(statement, ast.ClassDef)
        and not statement.bases
        and named[symbol] == called[symbol]
        and any(map(_is_plain_init, statement.body))
    }


def lift(statements: Mapping[str, ast.stmt], classes: Collection[str]) -> dict[str, ast.stmt]:
    lifted = copy.deepcopy(dict(statements))
    for statement in lifted.values():
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and node.id in classes:
                node.id += SUFFIX
    for symbol in sorted(classes):
        owner = lifted[symbol]
        assert isinstance(owner, ast.ClassDef)
        place = [_is_plain_init(each) for each in owner.body].index(True)
        function = lifted[symbol + SUFFIX] = owner.body[place]
        assert isinstance(function, ast.FunctionDef)
        owner.body[place] = ast.copy_location(ast.Pass(), function)
        instance = function.args.args.pop(0).arg
        make = ast.Assign([ast.Name(instance, ast.Store())], ast.Call(ast.Name(symbol), [], []))
        give = ast.Return(ast.Name(instance))
        function.body = [ast.copy_location(make, function), *function.body, ast.copy_location(give, function)]
    return lifted


def _is_plain_init(node: ast.stmt) -> bool:
    is_init = isinstance(node, ast.FunctionDef) and node.name == "__init__"
    return is_init and not any(isinstance(each, ast.Return) for each in ast.walk(node))
