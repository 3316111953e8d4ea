from pathlib import Path

import numpy as np
import pytest

from kinelog import klog
from kinelog.cli import main
from kinelog.errors import DeviceError, InputError
from kinelog.klog.salvage import MAX_IMAGE_BYTES, read_image, salvage
from tests.device.dockside import GOLDEN, HOUR_S, resealed, waving, worn
from tests.support import read_klog, require
from tools.emulator import Pico, ready


@pytest.fixture
def recover(tmp_path, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit, match="0"):
            main(["recover", "--out", str(tmp_path / "found"), *map(str, arguments)])
        return list(map(Path, capsys.readouterr().out.splitlines()))

    return run


def test_a_recording_is_found_on_a_logger_that_reformatted_itself_and_in_its_image(recover, tmp_path):
    with worn(3 * HOUR_S + 30, "09:00", waving(HOUR_S), flash_kib=256) as logger:
        before = logger.download(tmp_path)
        logger.write_flash(0, bytes(8192))  # Both superblocks, so that the next mount fails.
        logger.cut_power()
        logger.run(5)
        with pytest.raises(DeviceError, match=r"no recording. .* `kinelog recover`"):
            logger.download(tmp_path)
        image = logger.flash_image()
        [found] = recover("--port", logger.port, "--image", tmp_path / "flash.bin")
        assert (tmp_path / "flash.bin").read_bytes() == image == logger.flash_image()
    assert klog.load(found).records == klog.load(before).records
    assert recover(tmp_path / "flash.bin") == [found]
    assert np.array_equal(read_klog(found).epochs["time"], read_klog(before).epochs["time"])
    assert "salvaged" in read_klog(found).warnings[0]


def test_an_erased_recording_is_kept_apart_from_the_next():
    with worn(3 * HOUR_S) as logger:
        logger.set_up(patient="P2", force=True)
        logger.wear(250)
        found = salvage(logger.flash_image(), "flash")
    assert [one.log.plan["patient"] for one in found] == ["P2", "P1"]


def test_a_board_that_lost_its_firmware_is_read_through_the_repl(recover):
    require(ready(), "the emulator")
    with Pico({"log": klog.load(GOLDEN).records}) as pico:
        pico.execute("import rp2\nfor block in 0, 1: rp2.Flash().writeblocks(block, bytes(4096))")
        pico.cut_power()
        assert pico.execute("import os; print(os.listdir())").strip() == "[]"
        with pico.live() as port:
            [found] = recover("--repl", "--port", port)
    assert klog.load(found).records == klog.load(GOLDEN).records


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: bytes(100) + data[100:],
        lambda data: data[33:],
        lambda data: data[:1600] + b"x" + data[1600:],
    ],
    ids=["header wiped", "start lost", "a byte inserted"],
)
def test_every_record_is_found_in_a_damaged_file(recover, tmp_path, damage):
    (tmp_path / "bad.klog").write_bytes(damage(GOLDEN.read_bytes()))
    [found] = recover(tmp_path / "bad.klog")
    assert found.name == "Zoë-01_2027-01-11_recovered.klog"
    assert klog.load(found).records == klog.load(GOLDEN).records


def test_what_cannot_be_salvaged_says_why(tmp_path):
    with pytest.raises(InputError, match="No recording was found"):
        salvage(np.random.default_rng(0).bytes(200_000), "noise")
    with pytest.raises(InputError, match="newer firmware"):
        salvage(resealed(b"\x22" + bytes(63)), "flash")
    with (tmp_path / "disk.img").open("wb") as large:
        large.truncate(MAX_IMAGE_BYTES + 1)
    with pytest.raises(InputError, match="more than any logger's flash"):
        read_image(tmp_path / "disk.img")
