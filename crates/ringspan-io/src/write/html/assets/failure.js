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
function linksDownWith(thing) {
  if (thing.kind === "place") return linksAt(thing.index);
  return thing.kind === "link" ? [thing.index] : ductsOf(thing).flatMap((duct) => linksInDuct.get(duct) ?? []);
}

/** By hub, the demand that it serves without the links that are `down`. Sites that reach two hubs count half at each. */
function hubLoads(down) {
  const [loads, seen] = [new Float64Array(plan.hubs), new Uint8Array(allPlaces.length)];
  for (const first of allPlaces) {
    if (isHub(first) || seen[first]) continue;
    const [sites, hubs] = [[first], new Set()];
    seen[first] = 1;
    for (const site of sites) {
      for (const link of linksAt(site).filter((it) => !down.has(it))) {
        const other = links.from[link] + links.to[link] - site;
        if (isHub(other)) hubs.add(other);
        else if (!seen[other]) sites.push(other);
        seen[other] = 1;
      }
    }
    const demand = sites.reduce((sum, site) => sum + places.demand[site], 0);
    for (const hub of hubs) loads[hub] += demand / hubs.size;
  }
  return loads;
}

/** What the other hubs serve once some have `failed`, in a design with chains. The greatest rise comes first. */
function takeovers(failed, down) {
  if (!hasChains || ![...failed].some(isHub)) return [];
  const [usual, loads] = [hubLoads(new Set()), hubLoads(down)];
  const others = range(0, plan.hubs).filter((hub) => !failed.has(hub));
  const rise = ({ load, usual }) => load - usual;
  return others.map((hub) => ({ hub, load: loads[hub], usual: usual[hub] })).sort((a, b) => rise(b) - rise(a));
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
    takeovers: takeovers(failed, down),
    dark: allLinks.filter((link) => !down.has(link) && !reached[links.from[link]]),
    demand: cutOff.reduce((sum, site) => sum + places.demand[site], 0),
  };
}
