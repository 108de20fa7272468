// Things and failures in words: the tip beside the pointer, and the status beside the map.

const MAX_LISTED = 40;
const MAX_CARRIED = 12;
const MAX_TAKEOVERS = 8;
/** A finger cannot hover, so the status gives it the details. */
const IS_TOUCH = matchMedia("(hover: none)").matches;

const linkName = (link) => `${places.id[links.from[link]]} – ${places.id[links.to[link]]}`;
const hubFact = (group) => [group in groups.second ? "Hubs" : "Hub", hubsOf(group).join(" – ")];

function nameOf({ kind, index }) {
  if (kind === "dig") return `A dig ${dig.labels[0]} wide`;
  if (kind === "risk") return `Risk ${risks[index][0]}`;
  if (kind === "place") return places.id[index];
  if (kind === "obstacle") return outlines[index].name;
  if (kind === "link") return linkName(index);
  return kind === "duct" ? `Duct ${ducts.id[index]}` : `Group ${index + 1}`;
}

function placeFacts(place) {
  const group = places.group[place];
  const drop = plan.drops.find(([dropped]) => dropped === place);
  const served = isHub(place) ? allGroups.filter((it) => hubsOf(it).includes(places.id[place])) : [];
  const chains = served.filter((it) => it in groups.second);
  const sum = (values) => amount(served.reduce((total, it) => total + values[it], 0));
  const own = isHub(place)
    ? [["Role", "hub"], ["Groups", amount(served.length)], ["Chains", chains.length && amount(chains.length)],
       ["Sites", sum(groups.sites)], ["Load", chains.length ? `${amount(hubLoads(new Set())[place])}, with half of each chain` : sum(groups.load)]]
    : [["Role", gateways.has(place) ? "gateway" : "site"], ["Demand", amount(places.demand[place])],
       ["Group", `${group + 1}`], hubFact(group)];
  return [
    ...own,
    ["Drop", drop && cable(drop[2])],
    ["Exposed", exposedSites.has(place) && (marks.length ? "one failure can cut it off" : "one duct is the only way in")],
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
    hubFact(group),
    ["Sites", amount(groups.sites[group])],
    ["Load", amount(groups.load[group]) + (plan.capacity ? ` of ${amount(plan.capacity)}` : "")],
    ["Cable", cable(groups.length[group])],
    ["Normally open", loads && linkName(open)],
    ["Load each side", loads?.map(amount).join(" and ")],
  ];
}

/** Of a dig or a risk. */
function hazardFacts(thing) {
  const { down, cutOff } = fail([thing]);
  return [
    ["Exposed stretch", thing.mark?.length && cable(thing.mark.length)],
    ["Links", amount(down.length)],
    ["Cuts off", counted(cutOff.length, "site")],
  ];
}

function factList(thing) {
  const { kind, index } = thing;
  const [obstacle, hazard] = [() => [["Role", "obstacle"]], () => hazardFacts(thing)];
  const duct = () => [...ductFacts(index), ["Risks", risksOfDuct.get(index)?.map((it) => risks[it][0]).join(", ")]];
  const facts = { place: placeFacts, link: linkFacts, duct, group: groupFacts, obstacle, dig: hazard, risk: hazard }[kind](index);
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

function takeoverTable(takeovers) {
  if (takeovers.length === 0) return [];
  const row = (tag, ...cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const shown = takeovers.slice(0, MAX_TAKEOVERS);
  const rows = shown.map(({ hub, load, usual }) => row("td", places.id[hub], amount(load), amount(usual)));
  const more = takeovers.length > shown.length ? ` Not shown: ${counted(takeovers.length - shown.length, "hub")}.` : "";
  return [
    element("table", { id: "takeovers" }, row("th", "Other hub", "Then serves", "Usually"), ...rows),
    element("p", { className: "aside" }, `A chain counts half at each of its hubs while both work.${more}`),
  ];
}

/** Says why sites that one dig cuts off need not be marked as exposed. */
function exemptNote([thing, ...others], cutOff) {
  const exempt = thing.kind === "dig" && others.length === 0 ? cutOff.filter((site) => isExempt(thing, site)) : [];
  const where = () => `it is within ${dig.labels[1]} of their hub, or of where they join`;
  return exempt.length ? [element("p", { className: "aside" }, `The separation excuses this dig for ${counted(exempt.length, "site")}: ${where()}.`)] : [];
}

function failureReport({ things, down, cutOff, demand, takeovers }, goTo) {
  const verdict = cutOff.length
    ? `${counted(cutOff.length, "site")} cut off, demand ${amount(demand)}`
    : `Nobody ${things.some(({ kind }) => kind === "place") ? "else " : ""}${hasChains ? "is cut off" : "loses the hub"}`;
  const item = (site) => element("li", {}, element("button", { onclick: () => goTo(site) }, places.id[site]));
  const more = cutOff.length > MAX_LISTED ? [element("li", {}, `and ${amount(cutOff.length - MAX_LISTED)} more`)] : [];
  return [
    element("h2", {}, verdict),
    element("p", {}, `Failed: ${things.map(nameOf).join("; ")}. ${counted(down.length, "link")} down.`),
    element("ul", {}, ...cutOff.slice(0, MAX_LISTED).map(item), ...more),
    ...exemptNote(things, cutOff),
    ...takeoverTable(takeovers),
  ];
}

/** `actions` are `goTo(site)`, `fail(thing)` and `clear()`. */
function showStatus({ failure, group, place }, actions) {
  const button = (label, onclick) => element("button", { onclick }, label);
  const show = (className, ...parts) => Object.assign(byId("status"), { className }).replaceChildren(...parts);
  if (failure) {
    const details = IS_TOUCH ? [factList(failure.things.at(-1))] : [];
    const report = failureReport(failure, actions.goTo);
    const cut = failure.things.filter(({ kind }) => kind !== "risk").flatMap(ductsOf);
    const shared = [...new Set(cut.flatMap((duct) => risksOfDuct.get(duct) ?? []))].slice(0, MAX_CARRIED);
    const failing = shared.flatMap((index) => [" ", button(`Fail risk ${risks[index][0]}`, () => actions.fail({ kind: "risk", index }))]);
    show(failure.cutOff.length ? "harmful" : "harmless", ...report, ...details, button("Repair", actions.clear), ...failing);
  } else if (place !== null || group !== null) {
    const thing = place !== null ? { kind: "place", index: place } : { kind: "group", index: group };
    const failing = place !== null ? [button("Fail it", () => actions.fail(thing)), " "] : [];
    show("chosen", element("h2", {}, nameOf(thing)), factList(thing), ...failing, button("Close", actions.clear));
  } else {
    const what = hasChains ? "a site or a hub to fail it, and see who is cut off" : "a site to fail it and see who loses the hub";
    const hint = dig ? `a duct to dig ${dig.labels[0]} wide there, or ${what}.` : `a ${allDucts.length ? "duct" : "link"}${hasChains ? "," : " or"} ${what}.`;
    show("", IS_TOUCH ? `Tap ${hint}` : `Click ${hint} Shift-click fails several at once.`);
  }
}
