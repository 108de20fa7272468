"""Designs survivable access networks: cheap rings, with a proof of how cheap.

>>> import ringspan
>>> instance = ringspan.from_arrays([(0, 0), (400, 0), (430, 0), (430, 40)], [0, 2, 3, 4])
>>> design = ringspan.solve(instance, capacity=10)
>>> design.cost, len(design.groups)
(520.0, 1)
"""

from . import _native
from ._arrays import from_arrays
from ._commands import bound, compare, failures, read_design, solve, verify
from ._design import Changes, Design, Exposure, Group, Link
from ._errors import Error, FileError, ImpossibleError, InputError, InputWarning, NoDesignFoundError
from ._instance import Instance, Place
from ._money import BillLine, Costs, Trench
from ._results import (
    Bounds,
    Comparison,
    ComparisonRow,
    Failure,
    Failures,
    Progress,
    Takeover,
    Verdict,
    Violation,
)
from ._sources import from_frame, from_graph, generate, read

__version__ = _native.VERSION

__all__ = [
    "BillLine",
    "Bounds",
    "Changes",
    "Comparison",
    "ComparisonRow",
    "Costs",
    "Design",
    "Error",
    "Exposure",
    "Failure",
    "Failures",
    "FileError",
    "Group",
    "ImpossibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "Link",
    "NoDesignFoundError",
    "Place",
    "Progress",
    "Takeover",
    "Trench",
    "Verdict",
    "Violation",
    "bound",
    "compare",
    "failures",
    "from_arrays",
    "from_frame",
    "from_graph",
    "generate",
    "read",
    "read_design",
    "solve",
    "verify",
]

# Tracebacks and pickles name a class by its module, and the private ones may be renamed.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
