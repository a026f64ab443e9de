// Links to an explorer, as in ci.html?R=0.3&seed=1&at-step=5&at-phase=2#figure-4-3. The names are
// those of the view's arguments. The player's two have a hyphen, which no argument can have.
(() => {
  const plain = (stop) => (/^-?[\d,.]+$/.test(stop) ? String(Number(stop.replaceAll(",", ""))) : stop);

  function address(figure, explorer) {
    const { stage, controls } = explorer;
    const query = controls.map((control, i) => [control.name, plain(explorer.reading(i))]);
    if (stage.timeline) query.push(["at-step", stage.step]);
    if (stage.timeline?.phases.length > 1) query.push(["at-phase", stage.phase]);
    return new URL(`?${new URLSearchParams(query)}#${figure.id}`, location).href;
  }

  // Applies the settings, and returns those that the figure lacks.
  function follow(query, explorer) {
    const { stage, controls, stops } = explorer, missing = new Map(query);
    controls.forEach((control, i) => {
      const wanted = plain(query.get(control.name) ?? "");
      const stop = stops[i] ? stops[i].map(plain).indexOf(wanted) : /^\d+$/.test(wanted) ? Number(wanted) : -1;
      if (stop < 0) return;
      control.value = stop;
      missing.delete(control.name);
    });
    explorer.update();
    const [step, phase] = ["at-step", "at-phase"].map((name) => Number(query.get(name)));
    if (stage.timeline && query.has("at-step") && [step, phase].every((n) => Number.isInteger(n) && n >= 0)) {
      stage.played = true; // it must not play by itself
      stage.pause(() => stage.goTo(step, phase));
      if (stage.step === step) missing.delete("at-step");
      if (stage.phase === phase) missing.delete("at-phase");
    }
    return [...missing].map((setting) => setting.join(" = "));
  }

  function offerLink(figure, explorer) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Link to this view" });
    button.className = "link-to-view";
    button.onclick = async () => {
      history.replaceState(null, "", address(figure, explorer));
      const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
      button.textContent = copied ? "Copied" : "Now in the address bar";
      setTimeout(() => (button.textContent = "Link to this view"), 2500);
    };
    explorer.stage.tools.prepend(button);
  }

  document.addEventListener("cl-ready", ({ target: figure }) => {
    const { explorer } = figure;
    offerLink(figure, explorer);
    if (location.hash !== `#${figure.id}`) return;
    const query = new URLSearchParams(location.search), missing = follow(query, explorer);
    if (!missing.length) return;
    const words = `The link asks for ${missing.join(" and ")}, which this figure does not have.`;
    figure.prepend(Object.assign(document.createElement("p"), { className: "stale-link", textContent: words }));
    // The link may have been made while the sliders were live.
    const retry = () => follow(query, explorer).length || figure.querySelector(".stale-link").remove();
    figure.addEventListener("cl-live", retry, { once: true });
  });

  // The explorers and formulas above a figure change their heights as they start. Hold the figure
  // in place until the reader does something.
  addEventListener("DOMContentLoaded", () => {
    const figure = location.hash.startsWith("#figure-") && document.getElementById(location.hash.slice(1));
    if (!figure || performance.getEntriesByType("navigation")[0]?.type !== "navigate") return;
    const hold = () => figure.scrollIntoView({ behavior: "instant" }), observer = new ResizeObserver(hold);
    observer.observe(figure.closest("article"));
    addEventListener("load", () => requestAnimationFrame(hold));
    for (const act of ["wheel", "pointerdown", "keydown"]) addEventListener(act, () => observer.disconnect(), { capture: true });
  });
})();
