"""Lets a pickle name a class by the module that it was in when the pickle was written."""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def install(moved: Mapping[str, str]) -> None:
    """Have each old path of a class lead to its new one. A package calls this as it is imported."""
    sys.meta_path.insert(0, _Importer(moved))


class _Importer:
    """Gives a module the classes that have left it, and makes the module up if it is gone."""

    def __init__(self, moved: Mapping[str, str]) -> None:
        self._moved = moved

    def find_spec(self, name: str, *where: Any) -> ModuleSpec | None:
        if not any(old.startswith(f"{name}.") for old in self._moved):
            return None
        others = (f for f in sys.meta_path if not isinstance(f, _Importer))
        real = next(filter(None, (finder.find_spec(name, *where) for finder in others)), None)
        if real is None:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        if any(old.rpartition(".")[0] == name for old in self._moved):
            real.loader_state, real.loader = real.loader, self  # type: ignore[assignment]
        return real

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if (spec := module.__spec__) and spec.loader_state:
            module.__loader__ = spec.loader = spec.loader_state
            spec.loader_state.exec_module(module)

        def moved_class(name: str) -> Any:  # On first use, since the new home may import this one.
            if (path := f"{module.__name__}.{name}") not in self._moved:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, _, name = self._moved[path].rpartition(".")
            return getattr(import_module(home), name)

        vars(module)["__getattr__"] = moved_class
