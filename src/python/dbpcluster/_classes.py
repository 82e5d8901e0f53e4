"""Turns `plugins` into files, since each node loads a plug-in anew. A notebook's class is written out with all that it uses."""

from __future__ import annotations

import ast
import contextlib
import dataclasses
import enum
import inspect
import os
import pickle
import shutil
import symtable
import sys
import tempfile
import types
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, cast

from ._command import PathLike
from ._source import Kind, is_algorithm

Plugins = PathLike | Kind | Iterable[PathLike | Kind]


class PluginFiles(NamedTuple):
    words: list[str]
    """The options that load them."""
    written: Path | None
    """The file that holds the classes which had none."""
    names: dict[str, str]
    """What messages should call that."""
    environment: dict[str, str] | None
    """For a class, one in which the nodes find the modules that this process finds."""

    def keep_in(self, folder: Path) -> None:
        """Copies the written file into a run's folder, under the name that messages use."""
        if self.written is not None and (folder / "run.json").exists():
            shutil.copyfile(self.written, folder / self.names[self.written.name])


@contextlib.contextmanager
def plugin_files(plugins: Plugins, python: PathLike | None) -> Iterator[PluginFiles]:
    """They run in this interpreter, unless another is named."""
    files: list[str] = []
    classes: list[type] = []
    given: list[Any] = list(plugins) if isinstance(plugins, Iterable) and not isinstance(plugins, str) else [plugins]
    for one in given:
        if isinstance(one, str | os.PathLike):
            files.append(os.fspath(one))
        elif not is_algorithm(one) or "name" not in vars(one):
            raise ValueError(f"plugins holds {one!r}. Give a file, or a subclass of dbp.Detector or dbp.Precoder with a name.")
        elif _is_importable(one):
            files.append(inspect.getfile(one))
        else:
            classes.append(one)

    with contextlib.ExitStack() as stack:
        written, names = None, {}
        if classes:
            # It lies where the notebook's own modules and data do, so that it finds them and they get their hashes.
            folder = Path(getattr(sys.modules.get(classes[0].__module__), "__file__", None) or "notebook").absolute().parent
            code = Module(classes).text()
            handle, path = tempfile.mkstemp(".py", f"{classes[0].__name__}-", folder)
            stack.callback((written := Path(path)).unlink)
            with open(handle, "w", encoding="utf-8") as file:
                file.write(code)
            files.append(path)
            names = dict.fromkeys([path, written.name], f"plugin-{classes[0].__name__}.py")
        interpreter = os.fspath(python or os.environ.get("DBP_PYTHON") or sys.executable)
        words = [word for file in files for word in ("--plugin", file)] + (["--python", interpreter] if files else [])
        shares_path = interpreter == sys.executable and any(map(is_algorithm, given))
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        yield PluginFiles(words, written, names, os.environ | {"PYTHONPATH": path} if shares_path else None)


class Module:
    """The code of some classes as they are now, after the imports, values, functions and classes that they use."""

    def __init__(self, classes: list[type]) -> None:
        self._own = classes[0].__name__
        self._values: dict[str, object] = {}
        self._imports: set[str] = set()
        self._parts: list[str] = []
        for one in classes:
            self._define(one.__name__, one)

    def text(self) -> str:
        return "\n\n".join(["from __future__ import annotations", "\n".join(sorted(self._imports)), *self._parts]) + "\n"

    def _define(self, name: str, value: object) -> None:
        if name in self._values:
            if self._values[name] is not value:
                raise self._refusal(f"two different things named {name}, as behind a decorator")
            return
        self._values[name] = value
        if isinstance(value, types.ModuleType):
            self._imports.add(f"import {value.__name__}" + ("" if name == value.__name__ else f" as {name}"))
        elif isinstance(value, type) and not _is_importable(value) and name == value.__name__:
            if issubclass(value, tuple | enum.Enum) or dataclasses.is_dataclass(value):
                raise self._refusal(f"the class {name}, whose methods are generated")
            bases = ", ".join(self._expression(base.__name__, base) for base in value.__bases__)
            self._parts.append("\n    ".join([f"class {name}({bases}):", *(list(self._members(value)) or ["pass"])]))
        elif _is_own_function(value) and name == getattr(value, "__name__", None):
            self._parts.append(self._function(name, value))
        else:
            self._parts.append(f"{name} = {self._expression(name, value)}")

    def _members(self, kind: type) -> Iterator[str]:
        annotations = inspect.get_annotations(kind)
        for name, annotation in annotations.items():
            yield f"{name}: {annotation if isinstance(annotation, str) else inspect.formatannotation(annotation)}"
        for name, value in vars(kind).items():
            function: Any = value.fget if isinstance(value, property) else getattr(value, "func", value)
            if _is_own_function(function) and name == function.__name__:
                yield from ["", *self._function(f"{kind.__name__}.{name}", function).splitlines()]
            elif not name.startswith("__"):
                yield f"{name} = {self._expression(f'{kind.__name__}.{name}', value)}"

    def _expression(self, name: str, value: Any) -> str:
        if _is_own_function(value) and value.__name__ == "<lambda>":
            return self._function(name, value)
        if _is_own_function(value) or (isinstance(value, type) and not _is_importable(value)):
            self._define(value.__name__, value)
            return str(value.__name__)
        if isinstance(value, type):
            module = "dbpcluster" if value.__module__.startswith("dbpcluster.") else value.__module__
            self._imports.add(f"import {module}")
            return f"{module}.{value.__qualname__}"
        with contextlib.suppress(ValueError, SyntaxError, TypeError):
            if not isinstance(value, set) and type(plain := ast.literal_eval(repr(value))) is type(value) and plain == value:
                return repr(value)
        with contextlib.suppress(pickle.PicklingError, TypeError, AttributeError):
            if b"__main__" not in (pickled := pickle.dumps(value, protocol=4)):
                self._imports.add("import pickle")
                return f"pickle.loads({pickled!r})"
        raise self._refusal(f"{name}, a {type(value).__name__}")

    def _function(self, name: str, value: Any) -> str:
        """Its code, once what it uses has been defined."""
        function = inspect.unwrap(value)
        try:
            source = inspect.getsource(function)
            tree = ast.parse(f"if True:\n{source}" if source[0].isspace() else source)
            kind = ast.Lambda if function.__name__ == "<lambda>" else ast.FunctionDef
            own, *others = cast(list[ast.Lambda | ast.FunctionDef], [node for node in ast.walk(tree) if type(node) is kind])
        except (OSError, SyntaxError, ValueError):
            raise self._refusal(f"{name}, whose source Python has not kept") from None
        if not set(others) <= set(ast.walk(own)):
            raise self._refusal(f"{name}, which is one of several lambdas in a line")

        # A default keeps the value that it had when the function was defined.
        def parsed(default: object) -> ast.expr:
            return ast.parse(self._expression(f"a default of {name}", default), mode="eval").body

        named = function.__kwdefaults__ or {}
        own.args.defaults = [parsed(default) for default in function.__defaults__ or ()]
        own.args.kw_defaults = [parsed(named[one.arg]) if one.arg in named else None for one in own.args.kwonlyargs]
        code = ast.unparse(own)


        known = function.__globals__ | inspect.getclosurevars(function).nonlocals
        for used in sorted(_globals_in(symtable.symtable(f"from __future__ import annotations\n{code}", name, "exec"))):
            if used in known and used != "__class__":
                self._define(used, known[used])
        # As with scipy.linalg, a module's attribute may be a module that must be imported first.
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and (dotted := ast.unparse(node)) in sys.modules:
                package = dotted.split(".")[0]
                self._imports |= {f"import {dotted}"} if self._values.get(package) is sys.modules[package] else set()
        return code

    def _refusal(self, what: str) -> ValueError:
        return ValueError(
            f"{self._own} cannot be sent to the nodes, since it uses {what}. Save the class with its imports as mine.py, "
            'and give plugins=["mine.py"]. In a notebook, put %%writefile mine.py in the first line of its cell.'
        )


def _globals_in(table: symtable.SymbolTable) -> set[str]:
    own = {symbol.get_name() for symbol in table.get_symbols() if symbol.is_global() and symbol.is_referenced()}
    return own.union(*map(_globals_in, table.get_children()))


def _is_importable(value: Any) -> bool:
    """Whether another process finds it by its name."""
    module = getattr(value, "__module__", "__main__")
    return module != "__main__" and getattr(sys.modules.get(module), getattr(value, "__qualname__", ""), None) is value


def _is_own_function(value: Any) -> bool:
    is_function = inspect.isfunction(value) or (not isinstance(value, type) and "__wrapped__" in dir(value))
    return is_function and not _is_importable(value)
