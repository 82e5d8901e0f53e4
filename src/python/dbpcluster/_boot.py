"""The first code of a plug-in's process. dbp passes it in the environment, and sends this package's files after it.

Until it has checked the version, it must also run on a Python that is too old.
"""

import os
import sys


def take_pipes() -> "tuple[int, int]":
    """Moves the pipes to dbp out of the way, so that whatever the plug-in prints goes to standard error."""
    requests, answers = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return requests, answers


def end_with_node(requests: int, answers: int) -> None:
    """Forks a guard, which kills this process and all that it starts once the node's end of the pipe has closed.

    A thread would not do: it cannot run while the plug-in hangs in C code that holds the interpreter's lock.
    """
    import contextlib
    import signal

    # A group of its own is what the guard kills, and Ctrl-C in the terminal does not reach it.
    with contextlib.suppress(PermissionError):
        os.setsid()
    # A service manager asks every process to stop. The node decides when this one does.
    signal.signal(signal.SIGTERM, lambda *_: None)
    plugin = os.getpid()
    if os.fork() == 0:
        for held in (1, 2, answers):
            os.close(held)
        await_hang_up(requests, plugin)
        os.killpg(0, signal.SIGKILL)


def await_hang_up(pipe: int, parent: int) -> None:
    """Returns once the pipe's other end has closed, and reads nothing from it.

    It also returns if data wait for a parent that has died. The node would otherwise wait for ever to write the rest.
    Polling for POLLHUP alone would do on Linux. On macOS the first data uses that poll up without waking it.
    """
    import select
    import time

    watch = select.poll()
    watch.register(pipe, select.POLLIN | select.POLLHUP)
    while all(events == select.POLLIN for _, events in watch.poll()) and os.getppid() == parent:
        time.sleep(0.1)


def explain_crashes() -> None:
    """A crash prints the stack. So does SIGQUIT, which dbp sends before it kills a plug-in that hangs."""
    import faulthandler
    import signal

    faulthandler.enable()
    if hasattr(signal, "SIGQUIT"):
        faulthandler.register(signal.SIGQUIT, all_threads=False)


def provide_package(requests: int) -> None:
    """Makes `dbpcluster` the one that dbp brought along, whichever is installed."""
    import importlib.machinery
    import json
    import types
    from typing import Any

    # dbp sends nothing after this line until it is greeted, so no request is lost in the buffer.
    with open(requests, "rb", closefd=False) as pipe:
        files = json.loads(pipe.readline())
    texts = {"dbpcluster" if name == "__init__" else "dbpcluster." + name: text for name, text in files.items()}

    def find_spec(name: str, *_: object) -> "importlib.machinery.ModuleSpec | None":
        return importlib.machinery.ModuleSpec(name, importer, is_package=name == "dbpcluster") if name in texts else None

    def exec_module(module: types.ModuleType) -> None:
        exec(compile(texts[module.__name__], "<" + module.__name__ + ">", "exec"), vars(module))

    importer: Any = types.SimpleNamespace(find_spec=find_spec, create_module=lambda _: None, exec_module=exec_module)
    sys.meta_path.insert(0, importer)


def main() -> None:
    advice = "Name another interpreter with --python or DBP_PYTHON."
    if sys.hexversion < 0x030A0000:
        sys.exit(sys.executable + " is Python " + sys.version.split()[0] + ", but plug-ins need 3.10 or later. " + advice)

    # The working folder may hold anything, such as a run that someone else made.
    sys.path[:] = [folder for folder in sys.path if folder != ""]
    requests, answers = take_pipes()
    if hasattr(os, "fork"):
        end_with_node(requests, answers)
    explain_crashes()
    try:
        import numpy  # noqa: F401
    except ImportError as error:
        sys.exit(f"{sys.executable} cannot import NumPy ({error}). Install it: {sys.executable} -m pip install numpy. {advice}")

    provide_package(requests)
    from dbpcluster._host import serve

    serve(requests, answers)


if __name__ == "__main__":
    main()
