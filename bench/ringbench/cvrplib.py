"""CVRPLIB instances on a plane, read without the code under test."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import vrplib
from numpy.typing import NDArray

Ring = list[int]
"""A hub, its sites in order and for a chain its second hub, as node numbers from 0."""


@dataclass(frozen=True)
class Instance:
    points: NDArray[np.float64]
    demands: list[int]
    capacity: int
    hubs: int
    """The first `hubs` nodes are the hubs."""
    costs: NDArray[np.int64]

    def is_chain(self, ring: Ring) -> bool:
        return len(ring) > 1 and ring[-1] < self.hubs

    def walk(self, ring: Ring) -> list[int]:
        """The nodes from the first hub to the last."""
        return ring if self.is_chain(ring) else [*ring, ring[0]]

    def ring_cost(self, ring: Ring) -> int:
        walk = self.walk(ring)
        return int(self.costs[walk[:-1], walk[1:]].sum())


def read(path: Path) -> Instance:
    fields = vrplib.read_instance(path, compute_edge_weights=False)
    hubs = [int(hub) for hub in fields["depot"]]
    if fields["edge_weight_type"] != "EUC_2D" or hubs != list(range(len(hubs))):
        raise ValueError(f"{path}: peers need EUC_2D costs and the depots listed first")
    points = np.asarray(fields["node_coord"], dtype=np.float64)
    x, y = points.T
    # TSPLIB rounds halves up, where NumPy rounds them to even.
    costs = np.floor(np.hypot(x[:, None] - x, y[:, None] - y) + 0.5).astype(np.int64)
    demands = [int(demand) for demand in fields["demand"]]
    return Instance(points, demands, int(fields["capacity"]), len(hubs), costs)
