// What ties the map to the ground: the scale bar, and street tiles once they are asked for.

const LONGEST_BAR = 130;
const TILE_PIXELS = 256;
const DEEPEST_TILES = 19;

function drawScale() {
  const bar = byId("scale");
  bar.hidden = !plan.ruler;
  if (!plan.ruler) return;
  const [step, unit] = plan.ruler;
  let perPixel = step / view.scale;
  if (plan.mercator) {
    // Mercator stretches lengths away from the equator; the bar holds in the middle of the screen.
    const [, top, size] = plan.mercator;
    const middle = top + (size * (view.height / 2 - view.offsetY)) / view.scale;
    perPixel /= Math.cosh(Math.PI * (1 - 2 * Math.min(1, Math.max(0, middle))));
  }
  const most = LONGEST_BAR * perPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((lead) => lead * power <= most) ?? 1);
  bar.style.width = `${length / perPixel}px`;
  bar.replaceChildren(element("span", {}, withUnit(length, unit)));
}

let shownTiles = new Map();

/** The tiles that cover the screen, each with its address and place. */
function wantedTiles() {
  if (!plan.mercator || !byId("show-tiles").checked) return [];
  const [left, top, size] = plan.mercator;
  const world = view.scale / size;
  const zoom = Math.max(0, Math.min(DEEPEST_TILES, Math.round(Math.log2(world / TILE_PIXELS))));
  const [count, side] = [2 ** zoom, world / 2 ** zoom];
  const [originX, originY] = [view.offsetX - left * world, view.offsetY - top * world];
  const covering = (origin, pixels) => range(Math.floor(-origin / side), Math.ceil((pixels - origin) / side));
  const rows = covering(originY, view.height).filter((row) => row >= 0 && row < count);
  return covering(originX, view.width).flatMap((column) =>
    rows.map((row) => {
      const parts = { z: zoom, x: ((column % count) + count) % count, y: row };
      const address = byId("tile-address").value.replace(/\{([zxy])\}/g, (_, name) => parts[name]);
      return { key: `${column} ${address}`, address, x: originX + column * side, y: originY + row * side, side };
    }),
  );
}

function drawTiles() {
  const tiles = new Map();
  const credit = byId("credit");
  const onerror = ({ target }) => {
    target.hidden = true;
    if (target.isConnected) credit.textContent = "Some tiles did not load. Check the tile address.";
  };
  for (const { key, address, x, y, side } of wantedTiles()) {
    if (shownTiles.size === 0) {
      credit.textContent = address.includes("openstreetmap") ? "© OpenStreetMap contributors" : "";
    }
    const image = shownTiles.get(key) ?? element("img", { src: address, alt: "", onerror });
    Object.assign(image.style, { left: `${x}px`, top: `${y}px`, width: `${side}px`, height: `${side}px` });
    tiles.set(key, image);
  }
  if (tiles.size === 0) credit.textContent = "";
  byId("tiles").replaceChildren(...tiles.values());
  shownTiles = tiles;
}

byId("streets").hidden = !plan.mercator;
for (const id of ["show-tiles", "tile-address"]) {
  byId(id).addEventListener("change", () => {
    shownTiles.clear();
    drawTiles();
  });
}
