// What every page runs, once it is parsed and before DOMContentLoaded. publish/scripts.py joins
// this module and its imports into one classic script, so they also work from disk.

import { checkAnswers } from "./exercises.js";
import { linkFigures } from "./figures.js";
import { improveSearch } from "./search.js";
import { offerStillsFullScreen } from "./stills.js";

// The scripts in live/ are bundled by esbuild, with their editor. A page that is opened from disk
// may fetch no module, and start no worker.
function offerPython() {
  const script = document.getElementById("live-page")?.dataset.script;
  if (!script) return;
  const explain = () => (document.querySelector(".live-note").hidden = false);
  if (location.protocol === "file:") explain();
  else import(new URL(script, location)).catch(explain);
}

improveSearch();
checkAnswers();
offerStillsFullScreen();
linkFigures();
addEventListener("DOMContentLoaded", offerPython); // after the theme has added its Copy buttons
