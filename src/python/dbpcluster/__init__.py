"""Write a detector or a precoder for DbpCluster, and drive ``dbp`` from Python.

A plug-in needs only NumPy. `run` and `load` need pandas too.
"""

from ._command import ResultWarning, RunFailed
from ._detect import Detection, detect
from ._detector import Arrays, Beliefs, Detector, Hermitian, Llrs, Local, Message, Precoder, Prior, Site, Transmit
from ._run import Run, load, run
from ._trial import Sent, Trial, trial

__all__ = [
    "Arrays",
    "Beliefs",
    "Detection",
    "Detector",
    "Hermitian",
    "Llrs",
    "Local",
    "Message",
    "Precoder",
    "Prior",
    "ResultWarning",
    "Run",
    "RunFailed",
    "Sent",
    "Site",
    "Transmit",
    "Trial",
    "detect",
    "load",
    "run",
    "trial",
]
