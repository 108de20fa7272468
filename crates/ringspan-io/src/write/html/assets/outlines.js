// Open ground: the area, the obstacles, and the bends of links.

/** The mark of a bend and its white core, across, in widths of a link. */
const [BEND_MARK, BEND_CORE] = [2.1, 1];
const { outlines } = plan;

const bendsOf = (link) => (allDucts.length ? 0 : lineOf(link).length / 3 - 2);

/** A ring on the screen, cut down to a margin round it: a canvas misplaces far corners. */
function clippedRing(ring) {
  let corners = ring.map((point) => [view.x(point), view.y(point)]);
  for (const [axis, limit, side] of [[0, -20, 1], [0, view.width + 20, -1], [1, -20, 1], [1, view.height + 20, -1]]) {
    const isIn = (corner) => side * (corner[axis] - limit) >= 0;
    if (corners.every(isIn)) continue;
    corners = corners.flatMap((to, at) => {
      const from = corners.at(at - 1);
      const share = (limit - from[axis]) / (to[axis] - from[axis]);
      const crossing = isIn(from) === isIn(to) ? [] : [[0, 1].map((it) => from[it] + share * (to[it] - from[it]))];
      return isIn(to) ? [...crossing, to] : crossing;
    });
  }
  return corners.flat();
}

function drawOutlines(pen) {
  for (const { rings, isObstacle } of outlines.filter((it) => mayShow(it.rings[0]))) {
    const { edge, inside, opacity } = plan.groundInks[Number(isObstacle)];
    pen.beginPath();
    for (const ring of rings.map(clippedRing).filter((it) => it.length)) {
      trace(pen, ring);
      pen.closePath();
    }
    Object.assign(pen, { fillStyle: inside, globalAlpha: opacity }).fill("evenodd");
    const lineWidth = Math.max(isObstacle ? 0.4 : 1, 0.45 * view.lineWidth);
    Object.assign(pen, { strokeStyle: edge, globalAlpha: 1, lineWidth, lineJoin: "round" }).stroke();
  }
}

function drawBends(pen, some) {
  for (const link of some.filter((it) => bendsOf(it) && mayShow(lineOf(it), 3))) {
    const line = view.line(link);
    for (let at = 2; at < line.length - 2; at += 2) {
      drawShape(pen, line[at], line[at + 1], (BEND_MARK * view.lineWidth) / 2, { fill: colourOf(groupOfLink[link]) });
      drawShape(pen, line[at], line[at + 1], (BEND_CORE * view.lineWidth) / 2, { fill: "#fff" });
    }
  }
}

/** The obstacle under the pointer. It has a name to show, and cannot fail. */
function obstacleAt(spot) {
  const [x, y] = [(spot.x - view.offsetX) / view.scale, (spot.y - view.offsetY) / view.scale];
  const isCrossed = (to, at, ring) => {
    const from = ring.at(at - 1);
    const share = (y - plan.y[from]) / (plan.y[to] - plan.y[from]);
    return plan.y[from] > y !== plan.y[to] > y && x < plan.x[from] + share * (plan.x[to] - plan.x[from]);
  };
  const holds = ({ rings }) => rings.flatMap((ring) => ring.filter(isCrossed)).length % 2 === 1;
  const index = outlines.findIndex((it) => it.isObstacle && holds(it));
  return index < 0 ? null : { kind: "obstacle", index };
}
