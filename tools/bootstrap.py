"""What start.py does: make .venv, install into it once, then run the course or its tests.

It runs before anything is installed, so it uses the standard library only.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

USAGE = """\
python start.py [--no-solutions] [--no-launch] [--no-browser] [--port N]
    Install the course if need be, copy it to the folder 'workspace', and open it in JupyterLab.
python start.py --test [PYTEST ARGUMENTS]
    Install the test tools too, and run the tests."""


class SetupFailed(Exception):
    """Carries a message for the student."""


def succeeds(command: list[str | Path], *, quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, capture_output=quiet, check=False).returncode == 0
    except OSError:
        return False


class Environment:
    """A project's .venv, and the files in it that record how far the installation got."""

    def __init__(self, project: Path) -> None:
        self.project, self.folder = project, project / ".venv"
        self.programs = self.folder / ("Scripts" if os.name == "nt" else "bin")
        self.python = self.programs / ("python.exe" if os.name == "nt" else "python")
        self._unfinished = self.folder / "capteach-installing"

    def prepare(self, *, test: bool) -> None:
        """Install whatever is missing. When nothing is, this needs no network."""
        wanted = ["course", "test"] if test else ["course"]
        if all(map(self._has, wanted)) and succeeds([self.python, "-c", ""], quiet=True):
            return
        print("Installing the course. This needs the internet, once, and takes a minute or two.", flush=True)
        self._create()
        # An interrupted installer can leave half a package that looks whole.
        repair = self._unfinished.exists()
        self._unfinished.touch()
        self._install("[test]" if test else "", repair)
        for part in wanted:
            self._stamp(part).write_text(self._fingerprint())
        self._unfinished.unlink()

    def _stamp(self, part: str) -> Path:
        return self.folder / f"capteach-{part}-installed"

    def _fingerprint(self) -> str:
        # The path counts, because a virtual environment does not survive a move.
        return hashlib.sha256(
            os.fsencode(self.project) + (self.project / "pyproject.toml").read_bytes()
        ).hexdigest()

    def _has(self, part: str) -> bool:
        return self._stamp(part).is_file() and self._stamp(part).read_text() == self._fingerprint()

    def _create(self) -> None:
        usable: list[str | Path] = [
            self.python,
            "-c",
            "import sys, pip._internal.cli.main; assert sys.version_info >= (3, 11)",
        ]
        if succeeds(usable, quiet=True):
            return
        if not (
            succeeds([sys.executable, "-m", "venv", "--clear", self.folder]) and succeeds(usable, quiet=True)
        ):
            raise SetupFailed(
                f"Python could not make an environment in {self.folder}. Check that you may write there. "
                "On Debian or Ubuntu, first run: sudo apt install python3-venv"
            )

    def _install(self, extras: str, repair: bool) -> None:
        target = ["--editable", f"{self.project}{extras}"]
        pip: list[str | Path] = [
            self.python,
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
        ]
        uv: list[str | Path] = [
            self.python,
            "-m",
            "uv",
            "pip",
            "install",
            "--quiet",
            "--python",
            self.python,
            "--compile-bytecode",
        ]
        # uv is several times faster, but only pip reads the settings of a campus mirror or proxy.
        if succeeds([*pip, "--retries", "1", "uv"], quiet=True) and succeeds(
            [*uv, *["--reinstall"] * repair, *target], quiet=True
        ):
            return
        print("The fast installer did not finish. Trying pip.", flush=True)
        if not succeeds([*pip, "--retries", "2", *["--force-reinstall"] * repair, *target]):
            raise SetupFailed(
                "The installation failed; the installer's own message is above. Check your internet "
                "connection and that 1 GB of disk is free, then run the same command again."
            )


def run_to_end(command: list[str | Path], environment: Environment) -> int:
    os.chdir(environment.project)
    os.environ["PATH"] = f"{environment.programs}{os.pathsep}{os.environ.get('PATH', '')}"
    sys.stdout.flush()
    if os.name != "nt":
        os.execv(command[0], tuple(command))  # so that Ctrl+C and kill reach the program itself
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        print(USAGE)
        return 0
    test, rest = "--test" in arguments, [argument for argument in arguments if argument != "--test"]
    environment = Environment(ROOT)
    program = (
        ["pytest", "--numprocesses=auto", "--maxprocesses=4"] if test else ["capteach", "start", "workspace"]
    )
    try:
        environment.prepare(test=test)
        return run_to_end([environment.python, "-m", *program, *rest], environment)
    except (SetupFailed, OSError) as problem:
        print(f"\n{problem}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to carry on.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
