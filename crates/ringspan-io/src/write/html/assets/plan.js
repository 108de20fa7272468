// The design, as data.rs lays it out. Points are places (hubs first) and then junctions.

const plan = JSON.parse(byId("data").textContent);
const { places, links, groups, ducts, theme } = plan;

const isHub = (place) => place < plan.hubs;
const isSpoke = (link) => isHub(links.from[link]) || isHub(links.to[link]);
const linksOf = (group) => range(groups.end[group - 1] ?? 0, groups.end[group]);
const colourOf = (group) => plan.palette[groups.colour[group]] ?? theme.muted;
const hubsOf = (group) => [groups.hub[group], groups.second[group]].filter((hub) => hub !== undefined);
const hasChains = Object.keys(groups.second).length > 0;
const cable = (length) => withUnit(length, plan.unit);

const allPlaces = range(0, places.id.length);
const allLinks = range(0, links.from.length);
const allGroups = range(0, groups.end.length);
const allDucts = range(0, ducts.id.length);

const groupOfLink = new Int32Array(allLinks.length);
for (const group of allGroups) groupOfLink.fill(group, groups.end[group - 1] ?? 0, groups.end[group]);

const spokes = allLinks.filter(isSpoke);
const gateways = new Set(spokes.map((link) => Math.max(links.from[link], links.to[link])));
const exposedSites = new Set(places.exposed);
const addedLinks = new Set(links.added);

const linksInDuct = new Map();
for (const [link, route] of Object.entries(links.ducts)) {
  for (const duct of new Set(route)) {
    if (!linksInDuct.has(duct)) linksInDuct.set(duct, []);
    linksInDuct.get(duct).push(Number(link));
  }
}

/** A link's line as point, shift x, shift y, and so on. */
const lineOf = (link) => links.lines[link] ?? [links.from[link], 0, 0, links.to[link], 0, 0];

const pointsOf = (link) => lineOf(link).filter((_, index) => index % 3 === 0);

function sitesOf(group) {
  const ends = linksOf(group).flatMap((link) => [links.from[link], links.to[link]]);
  return [...new Set(ends)].filter((place) => !isHub(place));
}
