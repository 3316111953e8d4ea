"""MicroPython's unix port, in three builds."""

import subprocess
import sys
from pathlib import Path

from tools.emulator import parts
from tools.emulator.staging import ScriptError


def command(target: str) -> list[str]:
    """The words that start the interpreter: "x86-64", "i386" or "armhf"."""
    if target == "x86-64":
        return [str(Path(sys.executable).with_name("micropython"))]
    root, emulator, triplet, loader = {
        "i386": (parts.I386, [], "i386-linux-gnu", "ld-linux.so.2"),
        "armhf": (parts.ARMHF, ["qemu-arm"], "arm-linux-gnueabihf", "ld-linux-armhf.so.3"),
    }[target]
    libraries = parts.need(root) / "usr/lib" / triplet
    return [
        *emulator,
        f"{libraries}/{loader}",
        "--library-path",
        str(libraries),
        f"{root}/usr/bin/micropython",
    ]


def run(target: str, script: str, folder: Path, heap_kib: int = 8192) -> str:
    """What `script` prints when it runs in `folder`, which is also where it imports from."""
    words = [*command(target), "-X", f"heapsize={heap_kib}K", "-c", script]
    done = subprocess.run(
        words, cwd=folder, env={"MICROPYPATH": ".", "PATH": "/usr/local/bin:/usr/bin"}, capture_output=True
    )
    if done.returncode:
        output = (done.stdout[-2000:] + done.stderr).decode(errors="replace")
        raise ScriptError(f"{target} ended with status {done.returncode}:\n{output}")
    return done.stdout.decode()
