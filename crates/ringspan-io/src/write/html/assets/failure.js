// Who loses the hub when things fail.

let linksAtPlace = null;

function linksAt(place) {
  if (!linksAtPlace) {
    linksAtPlace = allPlaces.map(() => []);
    for (const link of allLinks) {
      linksAtPlace[links.from[link]].push(link);
      linksAtPlace[links.to[link]].push(link);
    }
  }
  return linksAtPlace[place];
}

/** The links that go down with a thing. */
function linksDownWith({ kind, index }) {
  if (kind === "place") return linksAt(index);
  return kind === "duct" ? (linksInDuct.get(index) ?? []) : [index];
}

/** Fails all `things` at once. A failed site does not count among those that are cut off. */
function fail(things) {
  const down = new Set(things.flatMap(linksDownWith));
  const failed = new Set(things.filter(({ kind }) => kind === "place").map(({ index }) => index));
  const reached = new Uint8Array(allPlaces.length).fill(1, 0, plan.hubs);
  const queue = range(0, plan.hubs);
  for (const place of queue) {
    for (const link of linksAt(place)) {
      const other = links.from[link] + links.to[link] - place;
      if (reached[other] || down.has(link)) continue;
      reached[other] = 1;
      queue.push(other);
    }
  }
  const cutOff = allPlaces.filter((site) => !reached[site] && !failed.has(site));
  return {
    things,
    down: [...down],
    cutOff,
    dark: allLinks.filter((link) => !down.has(link) && !reached[links.from[link]]),
    demand: cutOff.reduce((sum, site) => sum + places.demand[site], 0),
  };
}
