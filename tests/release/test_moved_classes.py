"""A row in a table of moved classes works, whatever became of the old module."""

import pickle
import sys
from fractions import Fraction

import pytest

from arrangement.runtime import moved_classes


@pytest.mark.parametrize("module", ["older.kept", "older.gone", "older.gone.deeper"])
def test_a_moved_class_is_found_whether_or_not_its_module_remains(module, tmp_path, monkeypatch):
    (tmp_path / "older").mkdir()
    (tmp_path / "older" / "__init__.py").touch()
    (tmp_path / "older" / "kept.py").write_text("STAYED = 1")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    moved_classes.install({f"{module}.Ratio": "fractions.Fraction"})
    try:
        assert pickle.loads(f"c{module}\nRatio\n.".encode()) is Fraction
        assert pickle.loads(b"colder.kept\nSTAYED\n.") == 1
        with pytest.raises(AttributeError):
            pickle.loads(f"c{module}\nOther\n.".encode())
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "older"]:
            del sys.modules[name]
