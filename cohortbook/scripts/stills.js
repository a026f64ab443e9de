// A Full screen button for each numbered figure that is no explorer.

import { offerFullScreen } from "../../cohortlib/explore/scripts/fullscreen.js";

const TALL = 520; // as in pictures.py: such a picture has many rows, and must scroll to be legible

export function offerStillsFullScreen() {
  for (const figure of document.querySelectorAll("figure.cl-figure:not(.explorer):has(.cl-picture):has(.caption-line > b)")) {
    const scrolls = [...figure.querySelectorAll(".cl-picture")].some(({ viewBox }) => viewBox.baseVal.height > 0.75 * TALL + 1);
    const tools = Object.assign(document.createElement("div"), { className: "cl-tools" });
    figure.querySelector(".figures").after(tools);
    // What fullscreen.js needs of a stage. The browser scales the pictures itself.
    const resize = (tallest) => figure.style.setProperty("--cl-tallest", tallest && !scrolls ? `${tallest}px` : "none");
    const scroll = (by) => figure.scrollBy({ top: 0.6 * by * innerHeight });
    offerFullScreen({ tools, scrolls, resize, panels: [], draw() {} }, () => figure, scroll);
  }
}
