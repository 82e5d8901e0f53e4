"""A compose service's own command, as process 1 of its own namespaces, with the service's user, mounts and capabilities."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Callable
from pathlib import Path

from .compose import Service
from .image import APP, Image
from .network import Host
from .tools import require, until

DOTNET = "/dotnet"


class Container:
    def __init__(self, image: Image, service: Service, host: Host, folder: Path) -> None:
        self.host, self.service = host, service
        self._log = folder / "log"
        self._health_check = image.health_check
        self._confined = _confined(image, service)
        require(service.get("read_only"), "The testbed knows only services with a read-only root.")
        (folder / "root").mkdir(parents=True)
        (folder / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
        mounts = [
            ("bind,ro", image.app, APP),
            ("bind,ro", Path(shutil.which("dotnet") or "dotnet").resolve().parent, DOTNET),
            ("bind,ro", host.names, "/etc/hosts"),
            ("bind,ro", folder / "nsswitch.conf", "/etc/nsswitch.conf"),
            *[("noexec", "tmpfs", target) for target in service.get("tmpfs", [])],
            *[
                ("rbind,ro" if one.get("read_only") else "rbind", one["source"], one["target"])
                for one in service.get("volumes", [])
            ],
        ]
        command = [
            *("nsenter", f"--net=/run/netns/{host.namespace}", "unshare", "--mount", "--pid", "--fork", "--kill-child"),
            *("sh", str(Path(__file__).with_name("enter.sh")), str(folder / "root")),
            "\n".join("\t".join(map(str, mount)) for mount in mounts),
            image.folder,
            *self._confined,
            *(service.get("entrypoint") or image.entrypoint),
            *service["command"],
        ]
        with self._log.open("w") as log:
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    @property
    def output(self) -> str:
        return self._log.read_text()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def is_healthy(self) -> bool:
        """Runs the image's health check inside."""
        inside = ["nsenter", f"--target={self._main()}", "--mount", "--root", "--wd", *self._confined]
        return subprocess.run([*inside, "sh", "-c", self._health_check], capture_output=True, check=False).returncode == 0

    def user(self) -> int:
        return _status(self._main(), "Uid")

    def says(self, words: str, after: int = 0) -> None:
        """Waits for these words, past so many characters of its output."""
        self.until(lambda: words in self.output[after:], f"'{words}'")

    def until(self, condition: Callable[[], object], what: str) -> None:
        """Waits for something that cannot come once it has exited."""
        until(lambda: not self.is_running or condition(), f"{what} from {self.host.name}")
        require(condition(), f"{self.host.name} exited before {what}.")

    def signal(self, number: signal.Signals) -> None:
        os.kill(self._main(), number)

    def wait(self) -> int:
        until(lambda: not self.is_running, f"{self.host.name} to exit")
        return self._process.returncode

    def exits(self, status: int) -> None:
        require(self.wait() == status, f"{self.host.name} exited with {self._process.returncode}, not with {status}.")

    def remove(self) -> None:
        self._process.kill()
        self._process.wait()

    def _main(self) -> int:
        """The id that its process 1 has outside."""

        def children() -> list[int]:
            require(self.is_running, f"{self.host.name} has exited with {self._process.returncode}.")
            ids = [int(entry.name) for entry in Path("/proc").iterdir() if entry.name.isdigit()]
            return [process for process in ids if _status(process, "PPid") == self._process.pid]

        until(children, f"{self.host.name} to start")
        return children()[0]


def _confined(image: Image, service: Service) -> list[str]:
    """What goes before a command to give it the service's user, capabilities and variables."""
    user, _, group = (service.get("user") or image.user).partition(":")
    capabilities = [f"-{name}" for name in service.get("cap_drop", [])] + [f"+{name}" for name in service.get("cap_add", [])]
    variables = {"PATH": f"{DOTNET}:/usr/sbin:/usr/bin:/sbin:/bin", **image.variables, **service.get("environment", {})}
    return [
        *("setpriv", "--reuid", user, "--regid", group or user, "--clear-groups"),
        *(["--bounding-set", ",".join(capabilities).lower()] if capabilities else []),
        *(["--no-new-privs"] if "no-new-privileges:true" in service.get("security_opt", []) else []),
        *("env", "-i", *[f"{name}={value}" for name, value in variables.items()]),
    ]


def _status(process: int, field: str) -> int:
    try:
        return int(re.findall(rf"^{field}:\s+(\d+)", Path(f"/proc/{process}/status").read_text(), re.MULTILINE)[0])
    except (FileNotFoundError, ProcessLookupError):
        return -1
