import os
import sys
import time
from datetime import datetime

import pytest

from kinelog import __version__
from kinelog.device.client import connect
from kinelog.device.link import LineLostError, Patience
from kinelog.device.plan import Plan
from kinelog.errors import DeviceError, InputError
from kinelog.flashing import bundle
from kinelog.virtual import VirtualLogger
from tests.firmware.rig import START, Rig


def test_the_port_exists_only_while_docked_and_nothing_is_left_behind():
    with VirtualLogger(serial="V7") as logger:
        with connect(logger.port, clock=logger.now) as host:
            assert (host.identity.serial, host.identity.firmware) == ("V7", __version__)
        logger.undock()
        assert not os.path.lexists(logger.port)
        logger.dock()
        assert os.path.exists(logger.port)
    assert not os.path.exists(os.path.dirname(logger.port))


def test_time_follows_the_wall_clock_while_docked_and_stands_still_when_not():
    began = time.monotonic()
    with VirtualLogger(start=START, speed=10) as logger:
        time.sleep(0.2)
        assert 2 <= logger.now() - START.timestamp() <= 10 * (time.monotonic() - began) + 1
        logger.undock()
        undocked = logger.now()
        time.sleep(0.1)
        reports = []
        logger.run(1500, lambda done, total: reports.append((done, total)))
        assert logger.now() - undocked == pytest.approx(1500, abs=0.01)
    assert reports == [(600, 1500), (1200, 1500), (1500, 1500)]


def test_a_cable_pulled_mid_download_leaves_no_file_and_the_download_resumes(tmp_path):
    with Rig() as rig:
        with rig.host() as host:
            host.set_up(Plan("P1", "UTC", raw=True, rate_hz=64, days=30 / 86400))
        rig.run(40)
        fetched = {}
        rig.pull_cable(after_bytes=8000)
        with (
            pytest.raises(LineLostError),
            connect(rig.port, clock=rig.now, patience=Patience(replug_s=0), fetched=fetched) as host,
        ):
            host.download(tmp_path)
        assert not list(tmp_path.iterdir())
        rig.dock()
        with connect(rig.port, clock=rig.now, fetched=fetched) as host:
            saved = host.download(tmp_path)
        assert saved.read_bytes().endswith(rig.records())


def test_an_interpreter_that_fails_and_a_start_with_no_zone_are_explained():
    with pytest.raises(DeviceError, match="no viper"):
        VirtualLogger(micropython=[sys.executable, "-c", "raise SystemExit('no viper')"])
    with pytest.raises(InputError, match="time zone"):
        VirtualLogger(start=datetime(2027, 1, 1))


def test_a_real_logger_and_the_virtual_one_get_the_same_firmware_but_for_the_board():
    virtual, real = bundle.for_board("virtual/"), bundle.for_board("boards/")
    assert {name.split("/")[1] for name in real.keys() ^ virtual.keys()} == {"boards", "virtual"}
