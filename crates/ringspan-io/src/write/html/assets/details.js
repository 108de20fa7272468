// Things and failures in words: the tip beside the pointer, and the status beside the map.

const MAX_LISTED = 40;
const MAX_CARRIED = 12;
/** A finger cannot hover, so the status gives it the details. */
const IS_TOUCH = matchMedia("(hover: none)").matches;

const linkName = (link) => `${places.id[links.from[link]]} – ${places.id[links.to[link]]}`;

function nameOf({ kind, index }) {
  if (kind === "place") return places.id[index];
  if (kind === "obstacle") return outlines[index].name;
  if (kind === "link") return linkName(index);
  return kind === "duct" ? `Duct ${ducts.id[index]}` : `Group ${index + 1}`;
}

function placeFacts(place) {
  const group = places.group[place];
  const drop = plan.drops.find(([dropped]) => dropped === place);
  const served = isHub(place) ? allGroups.filter((it) => groups.hub[it] === places.id[place]) : [];
  const sum = (values) => amount(served.reduce((total, it) => total + values[it], 0));
  const own = isHub(place)
    ? [["Role", "hub"], ["Groups", amount(served.length)], ["Sites", sum(groups.sites)], ["Load", sum(groups.load)]]
    : [["Role", gateways.has(place) ? "gateway" : "site"], ["Demand", amount(places.demand[place])],
       ["Group", `${group + 1}`], ["Hub", groups.hub[group]]];
  return [
    ...own,
    ["Drop", drop && cable(drop[2])],
    ["Exposed", exposedSites.has(place) && "one duct is the only way in"],
    ...places.carried.slice(0, MAX_CARRIED).map(([name, cells]) => [name, cells[place]]),
  ];
}

function linkFacts(link) {
  const group = groupOfLink[link];
  return [
    ["Role", isSpoke(link) ? "spoke" : groups.open[group]?.[0] === link ? "link, normally open" : "link"],
    ["Length", cable(links.length[link])],
    ["Bends", bendsOf(link) && amount(bendsOf(link))],
    ["Group", `${group + 1}`],
    ["Change", addedLinks.has(link) && "added"],
  ];
}

function ductFacts(duct) {
  const inside = linksInDuct.get(duct) ?? [];
  const named = inside.slice(0, 6).map((link) => [`Group ${groupOfLink[link] + 1}`, linkName(link)]);
  return [["Length", cable(ducts.length[duct])], ["Links", amount(inside.length)], ...named];
}

function groupFacts(group) {
  const [open, loads] = groups.open[group] ?? [];
  return [
    ["Hub", groups.hub[group]],
    ["Sites", amount(groups.sites[group])],
    ["Load", amount(groups.load[group]) + (plan.capacity ? ` of ${amount(plan.capacity)}` : "")],
    ["Cable", cable(groups.length[group])],
    ["Normally open", loads && linkName(open)],
    ["Load each side", loads?.map(amount).join(" and ")],
  ];
}

function factList({ kind, index }) {
  const obstacle = () => [["Role", "obstacle"]];
  const facts = { place: placeFacts, link: linkFacts, duct: ductFacts, group: groupFacts, obstacle }[kind](index);
  const rows = facts.filter(([, value]) => value);
  return element("dl", {}, ...rows.flatMap(([label, value]) => [element("dt", {}, label), element("dd", {}, value)]));
}

function showTip(thing, spot) {
  const tip = byId("tip");
  tip.hidden = !thing;
  if (!thing) return;
  tip.replaceChildren(element("h2", {}, nameOf(thing)), factList(thing));
  const beside = (at, size, room) => `${at + 16 + size < room ? at + 16 : Math.max(0, at - 16 - size)}px`;
  tip.style.left = beside(spot.x, tip.offsetWidth, view.width);
  tip.style.top = beside(spot.y, tip.offsetHeight, view.height);
}

function failureReport({ things, down, cutOff, demand }, goTo) {
  const verdict = cutOff.length
    ? `${counted(cutOff.length, "site")} cut off, demand ${amount(demand)}`
    : `Nobody ${things.some(({ kind }) => kind === "place") ? "else " : ""}loses the hub`;
  const item = (site) => element("li", {}, element("button", { onclick: () => goTo(site) }, places.id[site]));
  const more = cutOff.length > MAX_LISTED ? [element("li", {}, `and ${amount(cutOff.length - MAX_LISTED)} more`)] : [];
  return [
    element("h2", {}, verdict),
    element("p", {}, `Failed: ${things.map(nameOf).join("; ")}. ${counted(down.length, "link")} down.`),
    element("ul", {}, ...cutOff.slice(0, MAX_LISTED).map(item), ...more),
  ];
}

/** `actions` are `goTo(site)`, `fail(thing)` and `clear()`. */
function showStatus({ failure, group, place }, actions) {
  const button = (label, onclick) => element("button", { onclick }, label);
  const show = (className, ...parts) => Object.assign(byId("status"), { className }).replaceChildren(...parts);
  if (failure) {
    const details = IS_TOUCH ? [factList(failure.things.at(-1))] : [];
    const report = failureReport(failure, actions.goTo);
    show(failure.cutOff.length ? "harmful" : "harmless", ...report, ...details, button("Repair", actions.clear));
  } else if (place !== null || group !== null) {
    const thing = place !== null ? { kind: "place", index: place } : { kind: "group", index: group };
    const failing = place !== null ? [button("Fail it", () => actions.fail(thing)), " "] : [];
    show("chosen", element("h2", {}, nameOf(thing)), factList(thing), ...failing, button("Close", actions.clear));
  } else {
    const hint = `a ${allDucts.length ? "duct" : "link"} or a site to fail it and see who loses the hub.`;
    show("", IS_TOUCH ? `Tap ${hint}` : `Click ${hint} Shift-click fails several at once.`);
  }
}
