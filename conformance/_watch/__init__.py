"""Watching a port at work, for the trace and the audit.

The ports contain no hooks. They are watched through the procedures that they take as parameters
and through the runtime's arrays, whose every access names the frame that made it. `_computations`
finds what there is to watch in a case or a file, and a watcher turns one into `_events`.
"""

from conformance._watch._algol import IdepstepWatcher, IdepWatcher
from conformance._watch._genstat import TheophaniaWatcher
from conformance._watch._iml import ImlWatcher
from conformance._watch._nag import NagWatcher
from conformance._watch._watcher import Watcher

WATCHERS: dict[str, type[Watcher]] = {
    "idep": IdepWatcher,
    "idepstep": IdepstepWatcher,
    "g02eef": NagWatcher,
    "g02ddf": NagWatcher,
    "theophania": TheophaniaWatcher,
    "duncan-dunn": ImlWatcher,
    "subset": ImlWatcher,
    "sweep": ImlWatcher,
}

__all__ = ["WATCHERS", "Watcher"]
