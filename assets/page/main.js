// Starts the page.

import { byId, element } from "./elements.js";
import { followGestures } from "./gestures.js";
import { Gpu } from "./gpu.js";
import { Package } from "./package.js";
import { PictureScreen } from "./screen.js";
import { BASE, PageViewer } from "./viewer.js";

/** @param {string[]} faults With none, the picture is right. */
function report(faults) {
  const text = faults.join(" ");
  const message = byId("message", HTMLElement);

  if (message.textContent !== text) message.textContent = text;
  byId("picture", HTMLCanvasElement).dataset.state = text ? "error" : "drawn";
}

/** @param {PageViewer} viewer */
function connectToolbar(viewer) {
  const { variants, firstVariant } = viewer.pack.contents;
  const list = byId("variants", HTMLSelectElement);
  list.append(...[BASE, ...variants.map(({ name }) => name)].map((name) => element("option", {}, name)));
  byId("variant-row", HTMLElement).hidden = variants.length === 0;

  // Only a page that opens on a variant has to name the base, and a variant may have taken that name.
  const baseName = variants.some(({ name }) => name === BASE) ? "" : BASE;
  list.onchange = () => viewer.choose({ variant: variants[list.selectedIndex - 1]?.name ?? (firstVariant && baseName), step: null });

  byId("play", HTMLButtonElement).onclick = () => viewer.togglePlay();
  byId("sound", HTMLButtonElement).onclick = () => viewer.toggleSound();
  byId("restart", HTMLButtonElement).onclick = () => viewer.restart();
  byId("reset", HTMLButtonElement).onclick = () => {
    viewer.address.values.clear();
    viewer.choose({});
  };

  const split = byId("split", HTMLInputElement);
  split.oninput = () => {
    byId("comparison", HTMLElement).style.setProperty("--split", split.value);
    viewer.screen?.request();
  };

  // A small frame in another page starts with the picture alone.
  const toggle = byId("panel-toggle", HTMLButtonElement);
  toggle.onclick = () => (toggle.ariaExpanded = `${!document.body.classList.toggle("folded")}`);
  if (self !== top && innerWidth < 720 && innerHeight < 560) toggle.click();
}

async function start() {
  const pack = await Package.open(byId("package", HTMLElement).textContent ?? "");
  const viewer = new PageViewer(pack);
  connectToolbar(viewer);

  // All but the picture works without WebGPU.
  viewer.followAddress();
  addEventListener("hashchange", () => viewer.followAddress());
  const gpu = await Gpu.open(pack);

  const screen = new PictureScreen(gpu, () => viewer.wanted(), (error) => {
    if (viewer.screen !== screen) return;
    viewer.followPicture();
    document.body.classList.toggle("drawn", !error);
    report(error ? [error.message] : [...viewer.address.faults, ...viewer.resolved.faults]);
  });
  viewer.screen = screen;
  viewer.followAddress();
  followGestures(screen.canvas, viewer);
  new ResizeObserver(() => screen.request()).observe(screen.canvas);

  const { message } = await gpu.device.lost;
  viewer.screen = null;
  screen.isPlaying = false;
  screen.pendingFrames = 0;
  document.body.classList.remove("drawn");
  report([`The GPU was lost. Load the page again to go on. ${message}`.trim()]);
}

start().catch((/** @type {Error} */ error) => report([error.message]));
