// Only the page of a priced design has this script. It adds trenches, types of cable and money to
// what the scripts before it draw and say.

const { prices } = plan;
const money = (value) => (prices.currency ? `${amount(value)} ${prices.currency}` : amount(value));
const cableOf = (link) => prices.cableTypes[prices.linkType[link]]?.[0];
const loadOf = (link) => prices.linkLoad[link] !== null && amount(prices.linkLoad[link]);

const existingDucts = new Set(prices.existingDucts);
const trenchOfDuct = new Map(prices.trenches.flatMap((trench) => trench.ducts.map((duct) => [duct, trench])));
const withoutPrices = { linkFacts, ductFacts, groupFacts };

/** Trenches that are drawn alike, in one batch each. */
const bands = new Map();
for (const { kind, lanes, course } of prices.trenches) {
  const key = `${kind} ${lanes}`;
  if (!bands.has(key)) bands.set(key, { kind, lanes, courses: [] });
  bands.get(key).courses.push(course);
}

const widest = prices.cableTypes.at(-1)?.[1] ?? 1;

/** All edges go first, so that bands merge where they meet. */
function drawTrenches(pen) {
  const width = view.lineWidth;
  const existing = screenCourses(prices.existingDucts.map((duct) => ductCourses[duct]));
  strokeLines(pen, existing, prices.existingColour, 1.4 * width + 0.5);
  for (const [ink, rim] of [[1, Math.min(2, width)], [2, 0]]) {
    for (const { kind, lanes, courses } of bands.values()) {
      const across = lanes * (1.25 * width + 0.4) * widest + (widest + prices.margin) * width + rim;
      strokeLines(pen, screenCourses(courses), prices.kinds[kind][ink], across);
    }
  }
}

// The glows must leave some of each trench in sight.
if (prices.trenches.length) backing = { draw: drawTrenches, glow: widest + 0.6 };

/** With a catalogue, width tells the type of cable, so spokes are neither thin nor dashed. */
function drawCables(pen, some) {
  const shown = some.filter((link) => mayShow(lineOf(link), 3));
  const shownSpokes = shown.filter(isSpoke);
  const faded = spokeOpacity(shownSpokes.length);
  for (const [alike, opacity] of [[shownSpokes, faded], [shown.filter((link) => !isSpoke(link)), 1]]) {
    const batches = prices.cableTypes.map(() => plan.palette.map(() => []));
    for (const link of alike) batches[prices.linkType[link]][groups.colour[groupOfLink[link]]].push(view.line(link));
    pen.globalAlpha = opacity;
    for (const [type, [, width]] of [...prices.cableTypes.entries()].reverse()) {
      batches[type].forEach((lines, colour) => strokeLines(pen, lines, plan.palette[colour], width * view.lineWidth));
    }
  }
}
if (prices.cableTypes.length) drawLinks = drawCables;

linkFacts = (link) => [
  ...withoutPrices.linkFacts(link),
  ["Load", loadOf(link)],
  ["Cable", cableOf(link)],
  ["Cable cost", money(prices.linkCost[link])],
];

/** Along ducts it is a duct that is pointed at, so its facts hold those of its links. */
ductFacts = (duct) => {
  const [length, count, ...named] = withoutPrices.ductFacts(duct);
  const trench = trenchOfDuct.get(duct);
  const detailed = ([group, name], at) => {
    const link = linksInDuct.get(duct)[at];
    const details = [cable(links.length[link]), loadOf(link) && `load ${loadOf(link)}`, cableOf(link) && `cable ${cableOf(link)}`];
    return [group, `${name}: ${details.filter(Boolean).join(", ")}`];
  };
  return [
    ["Kind", trench ? prices.kinds[trench.kind][0] : existingDucts.has(duct) && "Existing duct, not used"],
    length,
    ["Digging", trench?.price && `${money(trench.price * ducts.length[duct])}, at ${amount(trench.price)}`],
    count,
    ...named.map(detailed),
  ];
};

groupFacts = (group) => [
  ...withoutPrices.groupFacts(group),
  [prices.trenches.some((trench) => trench.price) ? "Cost without digging" : "Cost", money(prices.groupCost[group])],
];
