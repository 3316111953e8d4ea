"""The linker on small programs. The firmware's own tests all run its linked form."""

import textwrap

import pytest

from kinelog.flashing.linker import LinkError, link
from tools.emulator import run_script

SHAPES = """
from array import array
from micropython import const

SIDE = const(3)
LOW, HIGH = -SIDE, SIDE << 30
LIMITS: tuple = (LOW, "high", (HIGH,))
TABLE = array("i", [SIDE])
UNUSED = array("h")

def text(value, *, end="."):
    return f"{value}{end}"

def scaled(value, by=SIDE):
    return value * by

class Shape:
    _CORNERS = 0

    def __init__(self):
        self._size = 2

    def area(self):
        "Each shape has its own."
        raise NotImplementedError

    def describe(self):
        return self._CORNERS, self._twice(), self.area()

    def _twice(self):
        return 2 * self._size
"""
SQUARE = """
from p.shapes import Shape

class Square(Shape):
    _extra = 5
    _CORNERS = _extra - 1

    def area(self):
        self._other = 7
        return self._size**2 + super()._twice() + self._other
"""
BODIES = {
    "constants": "return shapes.LOW**2, 1 - shapes.LOW, shapes.LIMITS, shapes.LIMITS[2][0] + SIDE",
    "a local hides a global": "SIDE = 9\nreturn SIDE, shapes.SIDE",
    "a comprehension's own variable": "return [text for text in text(12)], text(SIDE)",
    "keywords and defaults": "return shapes.scaled(2), shapes.scaled(by=4, value=5), text(1, end='!')",
    "private names of a family": "return Square().describe()",
    "one object for all modules": "TABLE[0] += 1\nreturn shapes.TABLE[0]",
    "a closure": "a, b = 1, 2\ndef inner(c):\n    b = 10\n    return a + b + c\nreturn inner(100), b",
    "an exception": "try:\n    1 // 0\nexcept ZeroDivisionError as text:\n    return type(text).__name__",
    "a late import": "from p.shapes import scaled as grown\nimport math\nreturn grown(math.floor(2.5))",
}


def program(body, top=""):
    main = (
        "from p import shapes\nfrom p.shapes import SIDE, TABLE, text\nfrom p.square import Square\n"
        f"{top}\ndef run():\n{textwrap.indent(body, '    ')}\n"
    )
    return {"p": "", "p.shapes": SHAPES, "p.square": SQUARE, "p.main": main}


def printed(modules, script="from p.main import run; print(run())"):
    files = {f"{name.replace('.', '/')}.py": text for name, text in modules.items() if text}
    return run_script("x86-64", script, files)


@pytest.mark.parametrize("body", BODIES.values(), ids=BODIES)
def test_a_linked_program_does_what_its_modules_do(body):
    linked = link(program(body), "p.main.run")
    assert list(linked) == ["p.main"]
    assert printed(linked) == printed(program(body))


def test_constants_private_names_and_what_is_never_used_are_left_out():
    text = link(program("return Square().describe(), shapes.scaled(SIDE)"), "p.main.run")["p.main"]
    assert ("Square" in text, "describe" in text) == (True, True)
    assert [word for word in ("SIDE", "array", "_size", "scaled", "NotImplemented") if word in text] == []


def test_an_overlay_is_loaded_when_asked_for_and_shares_what_stays():
    modules = program("from p.late import count\nreturn count(), TABLE[0]") | {
        "p.late": "from p.shapes import TABLE\nfrom p.aid import one\ndef count():\n    TABLE[0] += one()\n",
        "p.aid": "def one():\n    return 1001\n",
    }
    linked = link(modules, "p.main.run", transient=("p.late", "p.aid"))
    assert [name for name in linked if "1001" in linked[name]] == ["p.late"]
    script = "import sys, p.main; print('p.late' in sys.modules, p.main.run(), 'p.late' in sys.modules)"
    assert printed(linked, script) == "False (None, 1004) True\n"


BOX = """
def packed(size):
    return size + 2002

class Box:
    def __init__(self, size, spare=1001):
        self._size = packed(size) + spare

    def size(self):
        return self._size
"""


@pytest.mark.parametrize(
    ("also", "home"),
    [("0", "p.late"), ("Box(1, spare=0).size()", "p.main"), ("isinstance(0, Box)", "p.main")],
)
def test_a_constructor_and_its_helper_go_to_the_overlay_only_if_nothing_else_needs_them(also, home):
    modules = program(f"from p.late import make\nreturn make().size(), {also}", "from p.box import Box") | {
        "p.box": BOX,
        "p.late": "from p.box import Box\ndef make():\n    return Box(size=5)\n",
    }
    linked = link(modules, "p.main.run", transient=("p.late",))
    assert [name for name in linked if "1001" in linked[name] or "2002" in linked[name]] == [home]
    assert printed(linked) == printed(modules)


@pytest.mark.parametrize(
    ("top", "body", "complaint"),
    [
        ("print(1)", "pass", "p.main, line 4, is not a plain import or definition"),
        ("SIDE = 4", "pass", "gives SIDE a second meaning"),
        ("import array", "pass", "imports another array"),
        ("from p.shapes import absent", "pass", "does not define absent"),
        ("", "shapes.SIDE = 4", "line 6, sets p.shapes.SIDE"),
        ("", "return shapes", "uses the module p.shapes as a value"),
        ("", "return Square()._size", "uses _size of something other than self"),
        ("", "return getattr(Square(), '_size')", "uses getattr"),
        ("", "global SIDE", "uses 'global SIDE'"),
        ("", "return text(**{'value': 1})", r"passes arguments with \*\*"),
        ("class Shape: pass", "return Shape, Square", "has a Shape, and that name is taken"),
        ("class range: pass", "return range", "has a range, and that name is taken"),
        ("", "import Shape\nreturn Shape, shapes.Shape", "has a Shape that would hide a global one"),
    ],
)
def test_what_linking_would_change_is_refused(top, body, complaint):
    with pytest.raises(LinkError, match=complaint):
        link(program(body, top), "p.main.run")
