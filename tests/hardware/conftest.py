import pytest

from kinelog.cli import main
from tests.support import require
from tools.emulator import Pico, ready
from tools.hardware import rig


@pytest.fixture(autouse=True)
def _own_ports(tmp_path, monkeypatch):
    monkeypatch.setenv("KINELOG_VIRTUAL_DIR", str(tmp_path / "ports"))


@pytest.fixture
def emulator():
    require(ready(), "the emulator (python -m tools.emulator)")


@pytest.fixture
def bare(emulator):
    """MicroPython and nothing else."""
    with Pico() as pico:
        yield pico


@pytest.fixture
def pico(emulator):
    """As `kinelog flash` leaves it."""
    with Pico(rig.installed_files()) as pico:
        pico.run(rig.START_UP_S)
        yield pico


@pytest.fixture
def command(capsys):
    """Runs a command in this process, and gives its exit status and all that it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return ended.value.code, printed.out + printed.err

    return run
