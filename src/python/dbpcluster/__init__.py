"""Write a detector for DbpCluster, and drive ``dbp`` from Python.

A plug-in needs only NumPy. `run` and `load` need pandas too.
"""

from ._command import ResultWarning, RunFailed
from ._detect import Detection, detect
from ._detector import Arrays, Beliefs, Detector, Llrs, Local, Prior, Site
from ._run import Run, load, run

__all__ = [
    "Arrays",
    "Beliefs",
    "Detection",
    "Detector",
    "Llrs",
    "Local",
    "Prior",
    "ResultWarning",
    "Run",
    "RunFailed",
    "Site",
    "detect",
    "load",
    "run",
]
