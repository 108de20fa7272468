// Writes the names of places where there is room.

/** With more places on the screen, only hubs are named. */
const MAX_NAMED = 80;
const LONGEST_NAME = 28;
/** Right, left, above and below. */
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1]];

/** The sides of a site, from the one farthest from its links to the nearest. */
function sidesOf(place) {
  if (isHub(place)) return SIDES;
  const headings = linksAt(place).map((link) => {
    const next = () => pointsOf(link).at(links.from[link] === place ? 1 : -2);
    const other = bendsOf(link) ? next() : links.from[link] + links.to[link] - place;
    return Math.atan2(plan.y[other] - plan.y[place], plan.x[other] - plan.x[place]);
  });
  // A name above or below lies across its side, so it needs more room than one to the right or left.
  const crowding = ([x, y]) => Math.max(0.6, ...headings.map((it) => x * Math.cos(it) + y * Math.sin(it) + 0.4 * y * y));
  return [...SIDES].sort((a, b) => crowding(a) - crowding(b));
}

/** Names each of `named` that finds room clear of the places and of the names before it. */
function drawNames(pen, named) {
  const shown = named.filter((place) => view.shows(place, 0));
  const few = shown.length > MAX_NAMED ? shown.filter(isHub).slice(0, MAX_NAMED) : shown;
  const taken = few.map((place) => [view.x(place) - 5, view.y(place) - 5, 10]);
  Object.assign(pen, { textBaseline: "top", strokeStyle: theme.paper, lineWidth: 3, lineJoin: "round" });
  for (const place of few) {
    const whole = plan.hubLabels[place] ?? places.id[place];
    const letters = [...whole];
    const name = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : whole;
    pen.font = `${isHub(place) ? "bold 14px" : "11px"} ${theme.font}`;
    const [width, gap] = [pen.measureText(name).width, isHub(place) ? 14 : 12];
    const cornerOn = ([x, y]) => [view.x(place) + x * (gap + width / 2) - width / 2, view.y(place) + y * (gap + 5) - 5];
    const spots = sidesOf(place).map(cornerOn);
    const isFree = ([x, y]) =>
      x > 0 && x + width < view.width &&
      taken.every(([left, top, wide]) => x > left + wide + 3 || x + width + 3 < left || Math.abs(y - top) > 12);
    const spot = spots.find(isFree) ?? (isHub(place) ? spots[0] : null);
    if (!spot) continue;
    taken.push([...spot, width]);
    pen.fillStyle = isHub(place) ? theme.ink : "#414c5a";
    pen.strokeText(name, ...spot);
    pen.fillText(name, ...spot);
  }
}
