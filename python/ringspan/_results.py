"""What the functions report, other than a design. `print` gives the command's text."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, Self, TypeVar, overload

from . import _native
from ._errors import warn
from ._money import Costs
from ._optional import require
from ._options import Path
from ._project import outputs

if TYPE_CHECKING:
    import pandas

    from ._design import Design

Item = TypeVar("Item")

# As many failures as the command's table shows.
FAILURES_SHOWN = 30

# The fields of a comparison's rows that its frame has only where homings are compared.
HOMING_COLUMNS = (
    "homing",
    "homing_cost",
    "homing_fraction",
    "hub_sites",
    "hub_demand",
    "takeover_load",
)


@dataclass(frozen=True, slots=True)
class Progress:
    """A report on a running solve."""

    phase: str
    """`construct`, `search`, `bound` or `prove`."""
    done: float
    """How much of that phase is over, from 0 to 1."""
    cost: float | None
    lower_bound: float | None


@dataclass(frozen=True, slots=True)
class Violation:
    """One way in which a design breaks a rule."""

    rule: str
    message: str


@dataclass(frozen=True, slots=True)
class Verdict:
    """Whether a design is valid, and what its links cost. It is true if the design is valid."""

    valid: bool
    cost: float
    groups: int
    """How many groups the links form."""
    all_rings: bool
    """Whether every group is a plain ring with no spoke to spare."""
    violations: tuple[Violation, ...]
    notes: tuple[str, ...]
    _text: str = field(repr=False)
    costs: Costs | None = None
    """The parts of the cost, where any price is given."""

    @classmethod
    def _parse(cls, document: str, text: str) -> Self:
        found = json.loads(document)
        violations = tuple(Violation(it["rule"], it["message"]) for it in found["violations"])
        costs = Costs._parse(found.get("costs"))
        figures = found["valid"], found["cost"], found["groups"], found["all_rings"]
        return cls(*figures, violations, tuple(found["notes"]), text, costs)

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return self._text.rstrip()


@dataclass(frozen=True, slots=True)
class Bounds:
    """No design costs less than `lower_bound`, the highest of the bounds in `by_name`."""

    lower_bound: float
    by_name: Mapping[str, float]
    _text: str = field(repr=False)

    @classmethod
    def _parse(cls, document: str, text: str) -> Self:
        found = json.loads(document)
        return cls(found.pop("lower_bound"), found, text)

    def __str__(self) -> str:
        return self._text.rstrip()


@dataclass(frozen=True, slots=True)
class Takeover:
    """What a hub serves while another is down. A chain whose hubs both work counts half at each."""

    hub: str
    demand: float
    """The whole demand of the chains between it and the failed hub."""
    load: float
    """All the demand that it then serves."""
    usual_load: float


@dataclass(frozen=True, slots=True)
class Failure:
    """One failure, with the number of sites and the demand that it cuts off."""

    kind: str
    """`link`, `duct`, `dig`, `risk`, `site` or `hub`."""
    ids: tuple[str, ...]
    """The id of a site or hub, the ends of a link or duct, a dig's ducts, or a risk's name."""
    sites: int
    demand: float
    # Ranges into one shared order, since a deep tree's lists would take quadratic space.
    _ranges: Sequence[Sequence[int]] = field(repr=False, compare=False)
    _order: Sequence[str] = field(repr=False, compare=False)
    at: tuple[float, float] | None = field(default=None, repr=False)
    """The centre of a dig, as (x, y) or (lon, lat)."""
    takeovers: tuple[Takeover, ...] = field(default=(), repr=False)
    """For a hub, in a design with chains: what each other hub then serves."""

    @classmethod
    def _parse(cls, found: Mapping[str, Any], order: Sequence[str]) -> Self:
        keys = [key for key in ("from", "to") if key in found] or ["id", "name"]
        ids = tuple(found.get("ducts") or (found[key] for key in keys if key in found))
        at = (found["at"][0], found["at"][1]) if "at" in found else None
        takeovers = tuple(Takeover(**it) for it in found.get("takeovers", ()))
        effect = found["sites"], found["demand"], found["ranges"]
        return cls(found["kind"], ids, *effect, order, at, takeovers)

    @property
    def cut_off(self) -> tuple[str, ...]:
        """The ids of the sites that lose the hub; a failed site is not among them."""
        return tuple(site for start, end in self._ranges for site in self._order[start:end])


class _Table(Sequence[Item]):
    def __init__(self, rows: Sequence[Item], text: str) -> None:
        self._rows, self._text = tuple(rows), text

    @overload
    def __getitem__(self, index: int) -> Item: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...
    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        return self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def __eq__(self, other: object) -> bool:
        return self._rows == other._rows if isinstance(other, type(self)) else NotImplemented

    def __repr__(self) -> str:
        return self._text.rstrip()


class Failures(_Table[Failure]):
    """Every single failure of a design, worst first and the harmless ones last."""

    def __init__(self, design: "Design") -> None:
        document, text = design._native.failures(FAILURES_SHOWN)
        found = json.loads(document)
        super().__init__([Failure._parse(it, found["order"]) for it in found["failures"]], text)
        self.unserved: tuple[str, ...] = tuple(found["unserved"])
        """The sites that have no way to a hub even without a failure; none in a valid design."""
        self._design = design
        self._outputs: tuple[str, ...] = ()

    def save(self, path: Path | None = None) -> None:
        """Maps those that cut off a site as .geojson, as `failures -o` does.

        Without a path, it goes to the `output` in the project file's table `[failures]`.
        """
        [output], design = outputs([path], self._outputs), self._design
        design._native.save_failures(output, design.instance._files + design._files)

    def to_frame(self) -> "pandas.DataFrame":
        """A row for each failure, without `cut_off`."""
        rows = [(it.kind, it.ids, it.sites, it.demand) for it in self]
        return require("pandas").DataFrame(rows, columns=["kind", "ids", "sites", "demand"])


@dataclass(frozen=True, slots=True)
class ComparisonRow:
    """One run of a comparison. Without a design it has a `reason`, and its figures are None."""

    topology: str
    method: str
    capacity: float | None
    groups: int | None
    cost: float | None
    lower_bound: float | None
    gap: float | None
    optimal: bool | None
    guarantee: float | None
    extra_cost: float | None
    """The price of protection: the cost beyond the comparison's cheapest tree of this capacity."""
    extra_fraction: float | None
    worst_sites: int | None
    """How many sites the worst single failure of anything but a hub cuts off."""
    worst_demand: float | None
    reason: str | None
    length: float | None = None
    """All links together, where any price is given."""
    costs: Costs | None = None
    homing: str | None = None
    """Where a hub ring ends. This and the rest are set only where homings are compared."""
    homing_cost: float | None = None
    """The cost beyond the cheapest single-homed hub rings of this capacity."""
    homing_fraction: float | None = None
    hub_sites: int | None = None
    """How many sites the worst loss of a hub cuts off."""
    hub_demand: float | None = None
    takeover_load: float | None = None
    """The most that a hub then serves, among those that take over chains."""

    @classmethod
    def _parse(cls, found: dict[str, Any]) -> Self:
        if "cost" in found:
            worst = found["worst_failure"] or {"sites": 0, "demand": 0.0}
            found |= {"worst_sites": worst["sites"], "worst_demand": worst["demand"]}
            found["costs"] = Costs._parse(found.get("costs"))
        if hub := found.get("worst_hub_failure"):
            loads = [it["load"] for it in hub.get("takeovers", ()) if it["demand"] > 0]
            found |= {"hub_sites": hub["sites"], "hub_demand": hub["demand"]}
            found["takeover_load"] = max(loads, default=None)
        values: list[Any] = [found.get(column.name) for column in fields(cls)]
        return cls(*values)


class Comparison(_Table[ComparisonRow]):
    """Topologies, methods or capacities side by side, a row for each combination."""

    def __init__(self, document: str, files: tuple[str, ...]) -> None:
        found = json.loads(document)
        rows = found["rows"]
        self.currency: str | None = found.get("currency")
        super().__init__(list(map(ComparisonRow._parse, rows)), _native.comparison_text(document))
        self._document, self._files = document, files
        self._outputs: tuple[str, ...] = ()
        warn(sorted({warning for row in rows for warning in row.get("warnings", ())}))

    def save(self, path: Path | None = None) -> None:
        """Writes it as `compare -o` does: as .json or .csv, or as a plot in .svg.

        Without a path, it goes to the `output` in the project file's table `[compare]`.
        """
        for output in outputs([path], self._outputs):
            _native.save_comparison(self._document, output, self._files)

    def to_frame(self) -> "pandas.DataFrame":
        """A column for each field of the rows, and with prices for each part of `costs`."""
        rows = [asdict(row) for row in self]
        unused = () if any(row.homing for row in self) else HOMING_COLUMNS
        for row in rows:
            for column in unused:
                del row[column]
            length, costs = row.pop("length"), row.pop("costs")
            if costs:
                row |= {"length": length} | {f"{part}_cost": it for part, it in costs.items()}
        return require("pandas").DataFrame(rows)
