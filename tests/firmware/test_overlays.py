"""Code that comes and goes from the heap, and faults in the linked firmware."""

from kinelog.flashing import bundle
from kinelog_spec import log, protocol
from tests.firmware.rig import Rig


def alive(rig):
    rig.execute("import gc; gc.collect()")
    return rig.evaluate("gc.mem_alloc()")


def line_of(file, text):
    (number,) = (n for n, line in enumerate(bundle.sources()[file].splitlines(), 1) if text in line)
    return number


def test_the_code_of_the_dock_leaves_the_heap_each_time_and_none_piles_up():
    with Rig() as rig:
        rig.set_up()
        docked, worn = [], []
        for _ in range(20):
            rig.wear(130)
            rig.status()
            docked.append(alive(rig))
            rig.undock()
            rig.run(2)
            worn.append(alive(rig))
        rig.execute("import sys")
        loaded = [name for name in rig.evaluate("list(sys.modules)") if "virtual" not in name]
    assert min(docked) - max(worn) > 4000
    assert max(worn) - min(worn) < 3000
    assert set(loaded) <= {"kinelog_fw", "kinelog_fw.board", "kinelog_fw.dsp", "kinelog_fw.main"}


def test_a_request_repeated_after_a_pulled_cable_is_not_obeyed_twice():
    mark = protocol.encode(protocol.MARK, 77, protocol.to_json({"number": 1}))
    with Rig() as rig:
        rig.set_up()
        first = rig.exchange(mark)
        rig.wear(5)
        assert rig.exchange(mark) == first
        assert len(rig.events(log.MARK)) == 1


def test_damaged_code_of_the_dock_does_not_disturb_a_recording_on_a_charger():
    with Rig() as rig:
        rig.set_up(reminders_s=[200])
        rig.undock()
        rig.run(2)
        rig.execute("import os; os.rename('lib/kinelog_fw/link.py', 'aside')")
        rig.dock()
        rig.run_to(250)
        assert rig.exchange(protocol.encode(protocol.IDENTIFY, 1)) == b""
        rig.execute("os.rename('aside', 'lib/kinelog_fw/link.py')")
        rig.wear(2)
        assert [rig.status()[name] for name in ("epochs", "reminded", "faults")] == [2, 1, 0]


def test_a_damaged_command_is_refused_and_costs_a_recording_nothing():
    with Rig() as rig:
        rig.set_up()
        rig.execute("import os; os.rename('lib/kinelog_fw/commands.py', 'aside')")
        rig.run(60)
        reply = protocol.decode(rig.exchange(protocol.encode(protocol.STATUS, 1)))
        rig.execute("os.rename('aside', 'lib/kinelog_fw/commands.py')")
        rig.run_to(125)
        assert (reply[1], b"ImportError" in reply[3]) == (protocol.ERROR, True)
        assert [rig.status()[name] for name in ("epochs", "faults")] == [1, 0]


def test_a_fault_names_the_line_as_it_is_written():
    with Rig() as rig:
        rig.set_up()
        rig.execute("board.battery_mv = lambda: 'flat'")
        rig.run(11)
        rig.execute("del board.battery_mv")
        rig.run(400)
        line = line_of("kinelog_fw/logger.py", "0 < mv < BATTERY_LOW_MV")
        assert rig.events(log.FAULT)[0].text.startswith(f"logger.py:{line} TypeError")


def test_so_does_a_fault_in_an_overlay():
    with Rig() as rig:
        rig.execute("board.flash.ioctl = None")
        line = line_of("kinelog_fw/rescue.py", "block_bytes = flash.ioctl")
        reply = rig.exchange(protocol.encode(protocol.READ_FLASH, 1, b'{"offset": 0, "count": 1}'))
    assert f"rescue.py:{line} TypeError".encode() in protocol.decode(reply)[3]
