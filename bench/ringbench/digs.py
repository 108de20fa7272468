"""Finds the sites that one dig cuts off, from a design of hub rings as GeoJSON, with shapely."""

import heapq
import json
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from ringbench.generated import Point
from ringbench.street_lengths import offset

# Shapely draws circles as polygons, so only what breaks the rule by more than this share counts.
MARGIN = 1e-3
QUARTER_SEGMENTS = 32
# Along the border of the digs that cut a site off, the metres between those tried on all streets.
SAMPLE_METRES = 0.5


class Map:
    """A design and its streets, in metres from its first feature."""

    def __init__(self, file: Path, width: float) -> None:
        self.width = width
        features = json.loads(file.read_bytes())["features"]
        records = defaultdict(list)
        for feature in features:
            properties = feature["properties"]
            records[properties["record"]].append((properties, feature["geometry"]["coordinates"]))
        origin = records["site"][0][1]

        def line(coordinates: list[Point]) -> list[Point]:
            return [offset(origin, point) for point in coordinates]

        self.junctions = {it["id"]: offset(origin, point) for it, point in records["site"]}
        self.junctions |= {it["id"]: line(drop)[-1] for it, drop in records["drop"]}
        self.rings: defaultdict[int, list[tuple[str, BaseGeometry]]] = defaultdict(list)
        for link, coordinates in records["link"]:
            # A link is drawn with the drops at its ends, which are no ducts.
            points = line(coordinates)
            first = points.index(self.junctions[link["from"]])
            route = points[first : first + link["route"].count(" > ") + 1]
            self.rings[link["group"]].append((link["to"], shapely.LineString([route[0], *route])))
        lines = (line(street) for _, streets in records["network"] for street in streets)
        self.ducts = [duct for street in lines for duct in pairwise(street)]

    def digs(self) -> Iterator[tuple[str, str, BaseGeometry]]:
        """Each site at risk, its hub, and the centres of the digs that cut it off."""
        radius, exempt = self.width / 2 * (1 - MARGIN), 2 * self.width * (1 + MARGIN)
        for links in self.rings.values():
            hub = links[-1][0]
            reach = [route.buffer(radius, quad_segs=QUARTER_SEGMENTS) for _, route in links]
            pairs = shapely.STRtree(reach).query(reach, "intersects").T
            overlaps = [(a, b, reach[a] & reach[b]) for a, b in pairs if a < b]
            for at, (site, _) in enumerate(links[:-1], start=1):
                both = shapely.union_all([it for a, b, it in overlaps if a < at <= b])
                places = shapely.MultiPoint([self.junctions[hub], self.junctions[site]])
                if not (
                    centres := both - places.buffer(exempt, quad_segs=QUARTER_SEGMENTS)
                ).is_empty:
                    yield site, hub, centres

    def forced(self) -> dict[str, bool]:
        """For each site at risk, whether one dig parts it from its hub in all the streets."""
        index = shapely.STRtree([shapely.LineString(duct) for duct in self.ducts])
        ducts_at = defaultdict(list)
        for number, (a, b) in enumerate(self.ducts):
            ducts_at[a].append((number, b))
            ducts_at[b].append((number, a))

        def parts(site: str, hub: str, cut: frozenset[int]) -> bool:
            start, goal = self.junctions[site], self.junctions[hub]
            # Nearest to the hub first, so that a way through a large town is found at once.
            reached, frontier = {start}, [(0.0, start)]
            while frontier and goal not in reached:
                for number, there in ducts_at[heapq.heappop(frontier)[1]]:
                    if number not in cut and there not in reached:
                        reached.add(there)
                        heapq.heappush(frontier, (math.dist(there, goal), there))
            return goal not in reached

        def cuts(centres: BaseGeometry) -> set[frozenset[int]]:
            inner = [centres.buffer(-depth * self.width / 8) for depth in range(4)]
            tried = shapely.get_coordinates(shapely.segmentize(inner, SAMPLE_METRES))
            points = shapely.points(tried)
            return {frozenset(index.query(it, "dwithin", self.width / 2).tolist()) for it in points}

        return {
            site: any(parts(site, hub, cut) for cut in cuts(centres))
            for site, hub, centres in self.digs()
        }
