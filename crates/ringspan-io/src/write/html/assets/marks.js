// Paints over the network the names, and what is chosen, pointed at or has failed.

/** The radius in pixels of the mark of a dig or a risk, in radii of a site, and its limits. */
const MARK_RADIUS = 2.4;
const MARK_RADII = [4, 8];

function lineOfThing({ kind, index, at, mark }) {
  if (kind === "link") return view.line(index);
  if (kind === "dig") return onScreen(at);
  if (kind === "risk") return view.through(mark ? [mark.point] : ductCourses[risks[index][1][0]]);
  return view.through(kind === "duct" ? ductCourses[index] : [index]);
}

/** A dig is drawn at its true size once that is larger than its mark. */
function drawHazards(pen) {
  const radius = Math.min(MARK_RADII[1], Math.max(MARK_RADII[0], MARK_RADIUS * view.radius));
  for (const { point, risk } of marks.filter((it) => view.shows(it.point))) {
    const [x, y] = view.through([point]);
    const [corners, size] = risk === null ? [0, Math.max(radius, digRadius(pointAt(point)))] : [6, 1.15 * radius];
    drawShape(pen, x, y, size, { corners, stroke: theme.danger, width: radius / 4 });
    drawShape(pen, x, y, radius / 4, { fill: theme.danger });
  }
}

/** The ducts that a dig or a risk cuts, and the hole. */
function drawCutDucts(pen, thing) {
  const courses = screenCourses(ductsOf(thing).map((duct) => ductCourses[duct]));
  strokeLines(pen, courses, theme.bridge, 3 * view.lineWidth + 2);
  if (thing.kind !== "dig") return;
  drawShape(pen, ...onScreen(thing.at), digRadius(thing.at), { fill: `${theme.danger}22`, stroke: theme.danger, width: 1.5 });
}

function drawGroup(pen, group) {
  drawLinks(pen, linksOf(group));
  if (view.radius >= DETAILED_RADIUS) drawOpenings(pen, [group]);
  drawSites(pen, sitesOf(group), null, Math.max(view.radius, 2));
}

/** Shape and a veil over the rest tell what is hit, so that it does not rest on red alone. */
function drawFailure(pen, { things, down, dark, cutOff }) {
  const hit = new Set(down.map((link) => groupOfLink[link]));
  const lost = new Set([...down, ...dark]);
  const sites = allPlaces.filter((site) => hit.has(places.group[site]));
  for (const thing of things.filter(({ kind }) => kind === "dig" || kind === "risk")) drawCutDucts(pen, thing);
  drawLinks(pen, [...hit].flatMap(linksOf).filter((link) => !lost.has(link)));
  strokeLines(pen, screenLines(dark), theme.danger, view.lineWidth);
  const isFew = down.length < 500;
  strokeLines(pen, screenLines(down), theme.muted, isFew ? view.lineWidth : 0.3, isFew ? [0.4, 2.2] : []);
  drawSites(pen, sites);
  const radius = cutOff.length > 2000 ? view.radius : Math.max(view.radius, 2.5);
  drawSites(pen, cutOff, theme.danger, radius);
  for (const site of radius < DETAILED_RADIUS ? [] : cutOff.filter((it) => view.shows(it))) {
    drawShape(pen, view.x(site), view.y(site), 2 * radius, { stroke: theme.danger, width: 1 });
  }
  drawHubs(pen);
  drawNames(pen, [...range(0, plan.hubs), ...sites]);
  for (const { x, y } of things.map(lineOfThing).map(middleOf)) {
    drawShape(pen, x, y, 10, { fill: theme.danger, stroke: "#fff", width: 2 });
    strokeLines(pen, [[x - 4, y - 4, x + 4, y + 4], [x - 4, y + 4, x + 4, y - 4]], "#fff", 2.2);
  }
}

function drawHalo(pen, thing) {
  const line = lineOfThing(thing);
  const radius = thing.kind === "place" && isHub(thing.index) ? 16 : 11;
  if (thing.kind === "place" || thing.mark) drawShape(pen, ...line, radius, { stroke: theme.ink, width: 2 });
  else strokeLines(pen, [line], `${theme.ink}55`, view.lineWidth + 7);
}

function drawMarks(pen, { failure, group, place }) {
  if (failure || group !== null) {
    pen.fillStyle = `${theme.paper}d0`;
    pen.fillRect(0, 0, view.width, view.height);
  }
  if (failure) {
    drawFailure(pen, failure);
  } else if (group !== null) {
    drawGroup(pen, group);
    drawHubs(pen);
    drawNames(pen, [...range(0, plan.hubs), ...sitesOf(group)]);
  } else {
    drawHazards(pen);
    drawNames(pen, allPlaces);
  }
  if (place !== null) drawHalo(pen, { kind: "place", index: place });
}

function drawHovered(pen, hovered) {
  if (hovered?.kind === "group") {
    strokeLines(pen, screenLines(linksOf(hovered.index)), `${colourOf(hovered.index)}55`, view.lineWidth + 7);
    drawGroup(pen, hovered.index);
  } else if (hovered) {
    drawHalo(pen, hovered);
  }
}
