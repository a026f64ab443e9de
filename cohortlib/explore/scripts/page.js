// An explorer whose views were all computed during the build (see page.py).

import { Explorer } from "./explorer.js";

export async function openPage(root, zipped) {
  const bytes = Uint8Array.from(atob(zipped), (letter) => letter.charCodeAt(0));
  const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { stops, views, pool } = await new Response(unzipped).json();
  for (const { chart } of pool) if (chart) chart.marks = chart.marks.map((i) => pool[i]);
  const show = (indices) => {
    const view = indices.reduce((place, index, i) => place * stops[i].length + index, 0);
    explorer.stage.show(views[view].map((i) => pool[i]));
  };
  const explorer = (root.explorer = new Explorer(root, { stops, show }));
  explorer.update();
  root.dispatchEvent(new CustomEvent("cl-ready", { bubbles: true }));
}
