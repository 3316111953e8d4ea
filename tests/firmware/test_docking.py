"""Docking again and again, and how a fault is named."""

from kinelog.flashing import bundle
from kinelog_spec import log, protocol
from tests.firmware.rig import Rig, sabotage


def alive(rig):
    rig.execute("import gc; gc.collect()")
    return rig.evaluate("gc.mem_alloc()")


def line_of(file, text):
    (number,) = (n for n, line in enumerate(bundle.sources()[file].splitlines(), 1) if text in line)
    return number


def test_docking_again_and_again_leaves_nothing_in_the_heap():
    with Rig() as rig:
        rig.set_up()
        worn = []
        for _ in range(20):
            rig.wear(130)
            rig.status()
            rig.undock()
            rig.run(2)
            worn.append(alive(rig))
    assert max(worn) - min(worn) < 3000


def test_a_request_repeated_after_a_pulled_cable_is_not_obeyed_twice():
    mark = protocol.encode(protocol.MARK, 77, protocol.to_json({"number": 1}))
    with Rig() as rig:
        rig.set_up()
        first = rig.exchange(mark)
        rig.wear(5)
        assert rig.exchange(mark) == first
        assert len(rig.events(log.MARK)) == 1


def test_a_running_logger_reads_no_code_from_flash_even_to_recover_from_a_fault():
    with Rig() as rig:
        rig.execute("import os; os.rename('lib', 'aside')")
        rig.set_up(reminders_s=[200])
        sabotage(rig, "Pipeline.push", times=1)
        rig.wear(250)
        assert [rig.status()[name] for name in ("epochs", "reminded", "faults")] == [2, 1, 1]


def test_a_fault_names_the_line_as_it_is_written():
    with Rig() as rig:
        rig.set_up()
        rig.execute("board.battery_mv = lambda: 'flat'")
        rig.run(11)
        rig.execute("del board.battery_mv")
        rig.run(400)
        line = line_of("kinelog_fw/logger.py", "0 < mv < BATTERY_LOW_MV")
        assert rig.events(log.FAULT)[0].text.startswith(f"logger.py:{line} TypeError")


def test_so_does_a_fault_in_a_command():
    with Rig() as rig:
        rig.execute("board.flash.ioctl = None")
        line = line_of("kinelog_fw/dock/rescue.py", "block_bytes = flash.ioctl")
        reply = rig.exchange(protocol.encode(protocol.READ_FLASH, 1, b'{"offset": 0, "count": 1}'))
    assert f"rescue.py:{line} TypeError".encode() in protocol.decode(reply)[3]
