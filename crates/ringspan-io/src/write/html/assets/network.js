// Paints the network. Its symbols match the legend's.

/** More spokes than this on the screen fade, or they would bury the groups near the hub. */
const MAX_PLAIN_SPOKES = 30;
const spokeOpacity = (shown) => Math.min(1, Math.max(0.08, Math.sqrt(MAX_PLAIN_SPOKES / shown)));

function drawLinks(pen, some) {
  const batches = plan.palette.map(() => ({ spokes: [], others: [] }));
  let spokeCount = 0;
  for (const link of some) {
    if (!mayShow(lineOf(link), 3)) continue;
    batches[groups.colour[groupOfLink[link]]][isSpoke(link) ? "spokes" : "others"].push(view.line(link));
    spokeCount += isSpoke(link);
  }
  const dashes = view.radius >= DETAILED_RADIUS && spokeCount < 500 ? [2.4, 2.2] : [];
  const spokeWidth = dashes.length ? 0.65 * view.lineWidth : 0.5;
  pen.globalAlpha = spokeOpacity(spokeCount);
  batches.forEach((it, colour) => strokeLines(pen, it.spokes, plan.palette[colour], spokeWidth, dashes));
  pen.globalAlpha = 1;
  batches.forEach((it, colour) => strokeLines(pen, it.others, plan.palette[colour], view.lineWidth));
}

/** `colour` overrides that of each site's group. */
function drawSites(pen, sites, colour, radius = view.radius) {
  const outline = radius >= DETAILED_RADIUS ? "#fff" : null;
  for (const site of sites) {
    if (isHub(site) || !view.shows(site)) continue;
    const [x, y, own] = [view.x(site), view.y(site), colour ?? colourOf(places.group[site])];
    if (radius < 1) {
      pen.fillStyle = own;
      pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
    } else if (gateways.has(site)) {
      drawShape(pen, x, y, 1.4 * radius, { corners: 4, fill: "#fff", stroke: own, width: radius / 2 });
    } else {
      drawShape(pen, x, y, radius, { fill: own, stroke: outline, width: 0.22 * radius });
    }
    if (exposedSites.has(site)) {
      drawShape(pen, x, y, 2.6 * radius, { corners: 3, stroke: theme.danger, width: radius / 3 });
    }
  }
}

function drawHubs(pen) {
  for (const hub of range(0, plan.hubs).filter((hub) => view.shows(hub))) {
    pen.beginPath();
    pen.roundRect(view.x(hub) - 9, view.y(hub) - 9, 18, 18, 3);
    Object.assign(pen, { fillStyle: theme.ink, strokeStyle: "#fff", lineWidth: 2 });
    pen.fill();
    pen.stroke();
    drawShape(pen, view.x(hub), view.y(hub), 2.7, { fill: "#fff" });
  }
}

function drawOpenings(pen, some) {
  const half = 1.15 * view.radius;
  for (const line of screenLines(some.flatMap((group) => groups.open[group]?.[0] ?? []))) {
    const { x, y, dx, dy, length } = middleOf(line);
    if (length < 3 * view.radius) continue;
    const end = (along, across) => [x + half * (along * dx - across * dy), y + half * (along * dy + across * dx)];
    const bars = [-0.45, 0.45].map((along) => [...end(along, -1), ...end(along, 1)]);
    drawShape(pen, x, y, 0.55 * half, { fill: theme.paper });
    strokeLines(pen, bars, theme.ink, 0.6 * view.lineWidth);
  }
}

function tintRings(pen) {
  if (view.radius < DETAILED_RADIUS) return;
  pen.globalAlpha = 0.09;
  for (const group of allGroups.filter((it) => mayShow(groups.outline[it]))) {
    pen.beginPath();
    trace(pen, view.through(groups.outline[group]));
    pen.fillStyle = colourOf(group);
    pen.fill();
  }
  pen.globalAlpha = 1;
}

/** What lies between the ducts and the glows, and the width of a glow in widths of a link. */
let backing = { draw: tintRings, glow: 3 };

function drawNetwork(pen) {
  const isDetailed = view.radius >= DETAILED_RADIUS;
  const glow = backing.glow * view.lineWidth + 2;
  drawOutlines(pen);
  strokeLines(pen, screenCourses(ductCourses), theme.duct, Math.max(0.5, 0.7 * view.lineWidth));
  backing.draw(pen);
  strokeLines(pen, screenCourses(plan.bridges), theme.bridge, glow);
  strokeLines(pen, screenLines(links.added), theme.added, glow);
  strokeLines(pen, screenCourses(plan.removed), theme.muted, view.lineWidth, [0.05, 2.2]);
  strokeLines(pen, screenCourses(plan.drops.map((drop) => drop.slice(0, 2))), theme.ink, 0.4 * view.lineWidth);
  drawLinks(pen, allLinks);
  if (isDetailed) drawBends(pen, allLinks);
  if (isDetailed) drawOpenings(pen, allGroups);
  drawSites(pen, allPlaces);
  drawHubs(pen);
}
