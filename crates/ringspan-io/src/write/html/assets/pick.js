// Finds what lies under the pointer. A thing is `{ kind, index }`, of kind place, link or duct.

/** How near a mouse and a finger must come, in pixels. */
const MOUSE_REACH = 7;
const FINGER_REACH = 16;

const isSame = (a, b) => a?.kind === b?.kind && a?.index === b?.index;

/** How far along a step its point nearest to `spot` lies, from 0 to 1. */
function shareAlong(spot, fromX, fromY, toX, toY) {
  const alongX = toX - fromX;
  const alongY = toY - fromY;
  const dot = (spot.x - fromX) * alongX + (spot.y - fromY) * alongY;
  return Math.max(0, Math.min(1, dot / (alongX ** 2 + alongY ** 2 || 1)));
}

function gapToStep(spot, fromX, fromY, toX, toY) {
  const share = shareAlong(spot, fromX, fromY, toX, toY);
  return Math.sqrt((fromX + share * (toX - fromX) - spot.x) ** 2 + (fromY + share * (toY - fromY) - spot.y) ** 2);
}

/** A plain scan takes about a frame at 100,000 sites, so there is no index to build. */
function pick(spot, reach) {
  const nearest = (kind, indices, gapTo) => {
    let [found, least] = [null, reach];
    for (const index of indices) {
      const gap = gapTo(index);
      if (gap < least) [found, least] = [{ kind, index }, gap];
    }
    return found;
  };
  const between = (from, to) => gapToStep(spot, view.x(from), view.y(from), view.x(to), view.y(to));
  const toPlace = (place) => between(place, place) - (isHub(place) ? 4 : 0);
  const toDuct = (duct) => between(ducts.from[duct], ducts.to[duct]);
  const toLine = (line) =>
    Math.min(...range(0, line.length / 2 - 1).map((step) => gapToStep(spot, ...line.slice(2 * step, 2 * step + 4))));
  const toLink = (link) => (links.lines[link] ? toLine(view.line(link)) : between(links.from[link], links.to[link]));

  const place = nearest("place", allPlaces, toPlace);
  if (place) return place;
  if (allDucts.length === 0) return nearest("link", allLinks, toLink);
  return nearest("duct", linksInDuct.keys(), toDuct) ?? nearest("duct", allDucts, toDuct);
}
