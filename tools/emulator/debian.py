"""Debian packages: those this machine needs installed, and those only unpacked from another release."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

RELEASE = "trixie"
_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


class SetupError(Exception):
    """The emulator cannot be built, or has not been."""


def call(command: Sequence[str | Path], folder: Path | None = None) -> str:
    """Run a step of the build and return its output, which is shown only if it fails."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
    except FileNotFoundError:
        raise SetupError(f"{words[0]} is missing. The emulator is built on Debian 12 or later.") from None
    if done.returncode:
        raise SetupError(f"`{' '.join(words)}` failed:\n{(done.stdout + done.stderr)[-4000:]}")
    return done.stdout


def install(packages: Sequence[str] = (), commands: dict[str, str] | None = None) -> None:
    """Install the `packages` that are absent, and the package of each of the `commands` not on the PATH."""
    missing = [package for package in packages if not _is_installed(package)]
    missing += [package for command, package in (commands or {}).items() if not shutil.which(command)]
    if missing:
        print(f"Installing {' '.join(missing)}", flush=True)
        _as_root("update")
        _as_root("install", "--yes", "--no-install-recommends", *missing)


class Archive:
    """`RELEASE` on this machine's own mirror, through an apt state that is kept apart from the system's."""

    def __init__(self, folder: Path) -> None:
        for name in ("lists/partial", "cache/archives/partial", "parts"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        (folder / "status").touch()
        source = f"signed-by={_KEYRING}] {_mirror()} {RELEASE} main"
        (folder / "sources.list").write_text(f"deb [{source}\ndeb-src [{source}\n")
        settings = {
            "Dir::Etc::SourceList": folder / "sources.list",
            "Dir::Etc::SourceParts": folder / "parts",
            "Dir::State::Lists": folder / "lists",
            "Dir::State::Status": folder / "status",
            "Dir::Cache": folder / "cache",
            "APT::Architecture": "i386",
            "APT::Architectures": "i386,armhf",
            "Acquire::Languages": "none",
            "Acquire::Retries": 3,
        }
        self._apt = ["apt-get", "-q", *(f"-o{name}={value}" for name, value in settings.items())]
        call([*self._apt, "update", "--error-on=any"])

    def unpack(self, packages: Sequence[str], folder: Path) -> None:
        call([*self._apt, "download", *packages], folder)
        for package in folder.glob("*.deb"):
            call(["dpkg-deb", "--extract", package, folder])
            package.unlink()

    def unpack_source(self, package: str, folder: Path) -> None:
        """The upstream source, without Debian's patches."""
        call([*self._apt, "source", "--download-only", package], folder)
        (upstream,) = folder.glob(f"{package}_*.orig.tar.*")
        call(["tar", "--extract", "--strip-components=1", "--file", upstream], folder)


def _is_installed(package: str) -> bool:
    try:
        return call(["dpkg-query", "--show", "--showformat=${db:Status-Status}", package]) == "installed"
    except SetupError:
        return False


def _as_root(*arguments: str) -> None:
    sudo = ["sudo"] if os.geteuid() else []
    call([*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q", *arguments])


def _mirror() -> str:
    query = ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian"]
    if not call(query).split():  # a new machine has no package lists yet
        _as_root("update")
    mirrors = call(query).split()
    if not mirrors:
        raise SetupError("apt knows no Debian mirror. The emulator is built on Debian 12 or later.")
    return mirrors[0]
