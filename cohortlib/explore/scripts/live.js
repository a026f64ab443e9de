// An explorer in a running notebook (see live.py).

import { offerFullScreen } from "./fullscreen.js";
import { element } from "./html.js";
import { Stage } from "./stage.js";

// Each move of a slider puts a new <cl-view> into the same widget. It takes over that widget's
// stage, so that the player keeps its place.
export function defineLiveView() {
  if (customElements.get("cl-view")) return;
  const stages = new WeakMap();
  const open = (widget) => {
    const figure = element('<figure class="cl-figure"><div class="cl-stage"></div></figure>');
    const stage = new Stage(figure.firstChild);
    offerFullScreen(stage, () => widget.closest(".widget-vbox"));
    stages.set(widget, { figure, stage });
  };
  class LiveView extends HTMLElement {
    connectedCallback() {
      if (this.firstChild) return;
      if (!stages.has(this.parentElement)) open(this.parentElement);
      const { figure, stage } = stages.get(this.parentElement);
      this.append(figure);
      stage.show(JSON.parse(this.getAttribute("parts")));
    }
  }
  customElements.define("cl-view", LiveView);
}
