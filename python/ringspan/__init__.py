"""Designs survivable access networks: cheap rings, with a proof of how cheap.

>>> import ringspan
>>> instance = ringspan.from_arrays([(0, 0), (400, 0), (430, 0), (430, 40)], [0, 2, 3, 4])
>>> design = ringspan.solve(instance, capacity=10)
>>> design.cost, len(design.groups)
(520.0, 1)
"""

from ._commands import bound, compare, failures, read_design, solve, verify
from ._design import Changes, Design, Group, Link
from ._errors import Error, FileError, ImpossibleError, InputError, InputWarning, NotFoundError
from ._instance import Instance, Place
from ._native import VERSION
from ._options import Progress
from ._results import Bounds, Comparison, Failure, Failures, Row, Verdict, Violation
from ._sources import from_arrays, from_frame, from_graph, generate, read

__version__ = VERSION

__all__ = [
    "Bounds",
    "Changes",
    "Comparison",
    "Design",
    "Error",
    "Failure",
    "Failures",
    "FileError",
    "Group",
    "ImpossibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "Link",
    "NotFoundError",
    "Place",
    "Progress",
    "Row",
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
