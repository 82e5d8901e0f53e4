import linecache

import pytest

import dbpcluster as dbp
from dbpcluster._wording import in_python

SMALL = {"antennas": 12, "users": 4, "clusters": 2, "snr_db": 6, "code": "none", "receivers": ["cell"]}
HELPERS = """
import functools
import numpy as np
import numpy.linalg
from numpy.linalg import inv
import dbpcluster as dbp

H = open(__import__("os").devnull)      # only an attribute has this name in the class
EYE = np.eye(4)
adjoint = lambda a: a.conj().swapaxes(1, 2)

one = 1

@functools.cache
def ridge(noise_var, loading, scale=one):
    return scale * loading * noise_var

one = 100      # the default keeps its value
first, second = lambda: 1, lambda: 2
Pair = __import__("collections").namedtuple("Pair", "a b")

class Base(dbp.Detector):
    combine = "sum"
    loading: float = 1

    @staticmethod
    def errors(inverse):
        return np.einsum("bkk->bk", inverse).real[..., None]

    def cluster(self, local: dbp.Local, down):
        return {"gram": dbp.Hermitian(adjoint(local.H) @ local.H), "matched": adjoint(local.H) @ local.y}

    def fusion(self, site, up):
        inverse = inv(up["gram"] + ridge(site.noise_var, self.loading) * EYE)
        error = ridge(site.noise_var, self.loading) * self.errors(inverse)
        return dbp.Beliefs(inverse @ up["matched"] / (1 - error), error / (1 - error))
"""


def notebook(*cells, keeps_source=True):
    """Runs cells as IPython does: as __main__, with their lines known only to linecache."""
    names = {"__name__": "__main__"}
    for cell in cells:
        file = f"<cell-{hash((cell, keeps_source))}>"
        if keeps_source:
            linecache.cache[file] = (len(cell), None, cell.splitlines(keepends=True), file)
        exec(compile(cell, file, "exec"), names)
    return names


def test_a_class_from_cells_runs_as_it_is_now_and_resumes_only_unchanged(folder):
    names = notebook(HELPERS, "class Cell(Base):\n    name = 'cell'", "Cell.loading = 2.5")
    options = {"plugins": [names["Cell"]], "out": "out", "resume": True, "mode": "local"}
    dbp.run(SMALL, frames=1, **options)
    row = dbp.run(SMALL, frames=3, **options).results.iloc[0]

    assert (row["bit_errors"], row["options"]) == (dbp.trial(names["Cell"], SMALL, frames=3).bit_errors, "{loading: 2.5}")
    assert "class Cell(Base)" in (folder / "out/plugin-Cell.py").read_text() and not list(folder.glob("Cell*"))
    names["EYE"] *= 2
    with pytest.raises(ValueError, match="force=True"):
        dbp.run(SMALL, frames=4, **options)


@pytest.mark.parametrize(
    ("line", "keeps_source", "what"),
    [
        ("_log = H", True, "Cell._log, a TextIOWrapper"),
        ("_pick = second", True, "several lambdas"),
        ("_pair = Pair", True, "the class Pair"),
        ("pass", False, "has not kept"),
    ],
)
def test_what_cannot_be_written_is_named_with_what_to_do(line, keeps_source, what):
    names = notebook(HELPERS, f"class Cell(Base):\n    name = 'cell'\n    {line}", keeps_source=keeps_source)
    with pytest.raises(ValueError, match=f"{what}.*%%writefile mine.py"):
        dbp.run(SMALL, plugins=[names["Cell"]])


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        ("--set snr_db=null removes the key.", 'set={"snr_db": None} removes the key.'),
        ("Add one, as with --set 'receivers=[gmp, my-mmse]'.", 'Add one, as with set={"receivers": ["gmp", "my-mmse"]}.'),
        ("If a plug-in defines it, add --plugin FILE.", "If a plug-in defines it, add plugins=[...]."),
        ("Choose another --out, or overwrite them with --force.", "Choose another out, or overwrite them with force=True."),
        ("repeat the command with --resume and --out a/b, and so", 'repeat the call with resume=True and out="a/b", and so'),
        ("--fan-in counts only in a tree. Add --topology tree, or", 'fan_in counts only in a tree. Add topology="tree", or'),
        ("Compare it with --detector ep --exchange gram.", 'Compare it with detector="ep" exchange="gram".'),
        ("    x = --force", "    x = --force"),
    ],
)
def test_messages_name_pythons_arguments(said, meant):
    assert in_python(said, {}) == meant
