// Digs and shared risks, which cut several ducts at once. Both are things like those of pick.js: a
// risk has its index, and a dig its centre `at`, in steps of the map. Either may have a `mark`.

const { marks, risks, dig } = plan.hazards;
/** The Earth's eccentricity, squared. */
const ECCENTRICITY = 0.00669438;
/** A dig that just touches a duct cuts it, whatever the map's rounding. */
const DIG_SLACK = 1.001;

const riskIndex = new Map(risks.map(([name], index) => [name, index]));
const risksOfDuct = new Map();
risks.forEach(([, shared], risk) => shared.forEach((it) => risksOfDuct.set(it, [...(risksOfDuct.get(it) ?? []), risk])));
const unplacedDucts = new Set(dig?.unplaced);

const pointAt = (point) => ({ x: plan.x[point], y: plan.y[point] });
const onScreen = ({ x, y }) => [view.offsetX + view.scale * x, view.offsetY + view.scale * y];

/** How long a step east and a step south are near `at`, in the unit of `dig.width`. */
function stepsAt(at) {
  if (!plan.mercator) return [1, 1];
  const [, top, size] = plan.mercator;
  const cos = 1 / Math.cosh(Math.PI * (1 - 2 * (top + size * at.y)));
  const curved = 1 - ECCENTRICITY * (1 - cos * cos);
  return [cos / Math.sqrt(curved), (cos * (1 - ECCENTRICITY)) / curved ** 1.5];
}

/** The distance on the ground from `at` to the line between two points. */
function groundGap(at, from, to = from) {
  const [east, south] = stepsAt(at);
  const offset = (point) => [(plan.x[point] - at.x) * east, (plan.y[point] - at.y) * south];
  return gapToStep({ x: 0, y: 0 }, ...offset(from), ...offset(to));
}

/** The radius of a dig on the screen. */
const digRadius = (at) => (dig ? (view.scale * dig.width) / 2 / stepsAt(at)[0] : 0);

/** The ducts that go down with a duct, dig or risk. */
function ductsOf({ kind, index, at }) {
  if (kind === "risk") return risks[index][1];
  if (kind !== "dig") return kind === "duct" ? [index] : [];
  const reach = (DIG_SLACK * dig.width) / 2 + 1;
  return allDucts.filter((it) => !unplacedDucts.has(it) && groundGap(at, ducts.from[it], ducts.to[it]) <= reach);
}

/** Whether a dig is so near the junction of `site` or of its hubs that no separation can help. */
function isExempt({ at }, site) {
  const group = places.group[site];
  const hubs = linksOf(group).flatMap((link) => [links.from[link], links.to[link]]).filter(isHub);
  return [site, ...hubs].some((place) => groundGap(at, dig.joints[place]) <= 2 * dig.width - 1);
}

/** The dig or risk of each mark, unless the page cannot play it. */
const markThings = marks.map((mark, index) => {
  if (mark.risk === null) return dig && { kind: "dig", index: `mark ${index}`, at: pointAt(mark.point), mark };
  return riskIndex.has(mark.risk) ? { kind: "risk", index: riskIndex.get(mark.risk), mark } : null;
});

/** What lies under the pointer: a place, or else a mark, or else whatever `pick` finds. */
function pickOrMark(spot, reach) {
  const thing = pick(spot, reach);
  const gapTo = (point) => Math.hypot(view.x(point) - spot.x, view.y(point) - spot.y);
  const near = markThings.filter((it) => it && gapTo(it.mark.point) < reach + 2);
  const [nearest] = near.sort((a, b) => gapTo(a.mark.point) - gapTo(b.mark.point));
  const isNearer = nearest && (thing?.kind !== "place" || gapTo(nearest.mark.point) < gapTo(thing.index));
  return isNearer ? nearest : thing;
}

/** What a click fails, or which of the `failed` digs it repairs. Under a separation, it digs. */
function pickFailure(spot, reach, failed) {
  const thing = pickOrMark(spot, reach);
  if (!dig || (thing && thing.kind !== "duct") || unplacedDucts.has(thing?.index)) return thing;
  const isHit = (it) => it.kind === "dig" && Math.hypot(onScreen(it.at)[0] - spot.x, onScreen(it.at)[1] - spot.y) < 10;
  let at = { x: (spot.x - view.offsetX) / view.scale, y: (spot.y - view.offsetY) / view.scale };
  // From afar the pointer is wider than the dig, which then goes on to the duct.
  if (thing && digRadius(at) < reach) {
    const [from, to] = [pointAt(ducts.from[thing.index]), pointAt(ducts.to[thing.index])];
    const share = shareAlong(at, from.x, from.y, to.x, to.y);
    at = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
  }
  const made = { kind: "dig", index: `${at.x} ${at.y}`, at };
  return failed.find(isHit) ?? (ductsOf(made).length ? made : null);
}
