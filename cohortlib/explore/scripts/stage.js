// The panels and the player of an explorer, in a page or in a notebook.

const stillPreferred = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

function element(markup) {
  const holder = document.createElement("template");
  holder.innerHTML = markup;
  return holder.content.firstChild;
}

// One chart. It outlives a change of view, so that the angle and the chosen member stay.
class Panel {
  constructor() {
    this.root = element(
      '<div class="cl-panel"><div></div><svg role="img"></svg><div class="cl-tip"></div>' +
        '<label><span>turn</span><input type="range" aria-label="turn" autocomplete="off" min="-180" max="180" step="5"></label></div>',
    );
    [this.heading, this.svg, this.tip, this.turning] = this.root.children;
    this.angle = this.turning.lastChild;
    this.picked = null;
    this.angle.oninput = () => this.draw();
    this.svg.onpointerdown = (event) => {
      this.grip = [event.clientX, this.angle.valueAsNumber];
      this.point(event);
    };
    this.svg.onpointermove = (event) => {
      if (!event.buttons || !this.grip || this.chart.turn === null) return this.point(event);
      this.angle.value = ((this.grip[1] + event.clientX - this.grip[0] + 3780) % 360) - 180;
      this.draw();
    };
    this.svg.onkeydown = (event) => {
      const move = { ArrowRight: 1, ArrowLeft: -1 }[event.key], count = this.pickable().length;
      if (!move || !count) return;
      event.preventDefault();
      event.stopPropagation(); // the book turns its pages with these keys
      this.picked = this.picked === null ? 0 : (this.picked + move + count) % count;
      this.draw();
    };
    // In JupyterLab a panel has no width until it is attached.
    new ResizeObserver(() => this.root.clientWidth !== this.box?.width && requestAnimationFrame(() => this.draw())).observe(this.root);
  }

  show(chart) {
    if (chart.turn !== this.chart?.turn) this.angle.value = chart.turn;
    this.chart = chart;
    this.tipped = chart.marks.find((layer) => layer.tip.length);
    this.root.style.setProperty("--share", chart.width);
    this.heading.innerHTML = headingMarkup(chart);
    this.svg.setAttribute("aria-label", chart.alt);
    this.tipped ? this.svg.setAttribute("tabindex", 0) : this.svg.removeAttribute("tabindex");
    this.tip.hidden = !this.tipped;
    this.turning.hidden = chart.turn === null;
  }

  pickable() {
    return this.tipped ? placed(this.tipped, this.box, this.frame) : [];
  }

  point({ clientX, clientY }) {
    if (!this.tipped) return;
    const { left, top, width } = this.svg.getBoundingClientRect(), zoom = width / this.box.width;
    this.picked = nearest(this.pickable(), [(clientX - left) / zoom, (clientY - top) / zoom]) ?? this.picked;
    this.draw();
  }

  // Take the size that the picture will have, which is much quicker than drawing it.
  resize() {
    const box = layOut(this.chart, this.root.clientWidth, this.root.parentElement.clientWidth, this.tallest);
    this.svg.style.height = `${box.height}px`;
    return box;
  }

  draw(frame = this.frame) {
    if (!frame) return;
    this.frame = { ...frame, turn: (this.angle.valueAsNumber * Math.PI) / 180 };
    if (!this.root.clientWidth) return;
    const { chart } = this, box = (this.box = this.resize());
    const chosen = this.pickable()[this.picked];
    const halo = chosen ? SHAPES.segments({ ...chosen, size: chosen.size + 6, colour: paint("ink") }) : "";
    const layers = chart.marks.map((layer) => (layer === this.tipped ? halo : "") + layerMarkup(layer, box, this.frame));
    this.svg.setAttribute("viewBox", `0 0 ${box.width} ${box.height}`); // paper has another width
    this.svg.innerHTML = axesMarkup(chart, box) + layers.join("");
    if (!this.tipped) return;
    const [template, ...columns] = this.tipped.tip;
    const value = () => entry(inStep(columns.shift(), frame.step), this.picked);
    this.tip.textContent = chosen ? template.replace(/{}/g, value) : "Point at a member, or tap it, for its numbers.";
  }
}

class Stage {
  constructor(root) {
    root.innerHTML =
      '<div class="cl-player"><button type="button" class="cl-play">Play</button>' +
      '<button type="button" aria-label="Step back">‹</button><button type="button" aria-label="Step forward">Step ›</button>' +
      '<input type="range" aria-label="Position in the run" autocomplete="off" min="0"></div>' +
      '<div class="cl-status"></div><div class="figures"></div><div class="figures"></div><div class="cl-tools"></div>';
    [this.player, this.status, this.charts, this.rest, this.tools] = root.children;
    const [play, back, forward, scrubber] = this.player.children;
    Object.assign(this, { button: play, scrubber, panels: [], step: 0, phase: 0, playing: false });
    play.onclick = () => (this.playing ? this.pause() : this.play());
    back.onclick = () => this.pause(() => this.move(-1));
    forward.onclick = () => this.pause(() => this.move(1));
    scrubber.oninput = () => this.pause(() => this.goTo(scrubber.valueAsNumber, this.phase));
    new IntersectionObserver(([{ isIntersecting }]) => {
      this.visible = isIntersecting;
      if (!isIntersecting && this.playing) this.pause();
      this.autoplay();
    }).observe(root);
  }

  show(parts) {
    const charts = parts.flatMap((part) => part.chart ?? []), opening = !this.timeline;
    const atEnd = !opening && !this.playing && this.step === this.timeline.steps.length - 1;
    this.timeline = parts.find((part) => part.timeline)?.timeline;
    while (this.panels.length > charts.length) this.panels.pop().root.remove();
    while (this.panels.length < charts.length) {
      this.panels.push(new Panel());
      this.charts.append(this.panels.at(-1).root);
    }
    charts.forEach((chart, i) => this.panels[i].show(chart));
    this.rest.innerHTML = parts.map((part) => part.html ?? captionMarkup(part.text)).join("");
    this.player.hidden = this.status.hidden = !this.timeline;
    if (!this.timeline) return this.pause(this.refit);
    this.scrubber.max = this.timeline.steps.length - 1;
    this.goTo(...(opening ? this.timeline.first : [atEnd ? Infinity : this.step, this.phase]));
    this.refit?.();
    this.draw();
    this.autoplay();
  }

  // On a full screen, let the charts be this tall. `abreast` puts them in one row, in which a last
  // two that are low share a column. Without arguments, they are as on the page.
  resize(tallest, abreast = false) {
    const { panels, charts } = this, low = panels.filter(({ chart }) => chart.height < 0.66 * panels[0].chart.height);
    const stacked = abreast && low.length === 2 && low[0] === panels.at(-2) ? low : [];
    const columns = panels.filter((panel) => panel !== stacked[1]).map(({ chart }) => `${Math.min(Math.max(chart.width, 1.3), 1.7)}fr`);
    charts.classList.toggle("cl-abreast", abreast);
    charts.style.gridTemplateColumns = abreast ? columns.join(" ") : "";
    for (const panel of panels) panel.root.classList.toggle("cl-stacked", stacked.includes(panel));
    for (const panel of panels) {
      panel.tallest = stacked.includes(panel) ? tallest / 2 : tallest && Math.min(tallest, 1.3 * panel.root.clientWidth);
      panel.resize();
    }
  }

  lastPhase(step) {
    return (this.timeline.lengths?.[step] ?? this.timeline.phases.length) - 1;
  }

  goTo(step, phase) {
    this.step = Math.min(step, this.timeline.steps.length - 1);
    this.phase = Math.min(phase, this.lastPhase(this.step));
  }

  // One phase on or back. False at either end of the run.
  move(by) {
    const { step, phase } = this;
    if (phase + by >= 0 && phase + by <= this.lastPhase(step)) this.phase += by;
    else if (this.timeline.steps[step + by] !== undefined) this.goTo(step + by, by > 0 ? 0 : Infinity);
    return step !== this.step || phase !== this.phase;
  }

  draw(progress = 1) {
    const { step, phase, timeline } = this;
    for (const panel of this.panels) panel.draw({ step, phase, progress });
    this.rest.classList.toggle("cl-to-come", step < timeline?.steps.length - 1);
    if (!timeline) return;
    this.scrubber.value = step;
    this.scrubber.setAttribute("aria-valuetext", timeline.steps[step]);
    const status = `${escaped(timeline.steps[step])} <b>${escaped(timeline.phases[phase])}</b>`;
    if (status !== this.said) this.status.innerHTML = this.said = status;
  }

  autoplay() {
    if (this.timeline?.autoplay && this.visible && !this.played && !stillPreferred()) this.play();
  }

  setPlaying(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    this.status.setAttribute("aria-live", playing ? "off" : "polite");
    cancelAnimationFrame(this.request);
  }

  pause(then) {
    this.setPlaying(false);
    then?.();
    this.draw();
  }

  play() {
    this.played = true;
    this.setPlaying(true);
    if (!this.move(1)) this.goTo(0, 0);
    let began;
    const tick = (now) => {
      if (now - (began ??= now) >= 1000 * this.timeline.seconds) {
        if (!this.move(1)) return this.pause();
        began = now;
      }
      const { seconds, phases } = this.timeline; // with several phases, rest before the next
      const share = (now - began) / (1000 * seconds * (phases.length > 1 ? 0.6 : 1));
      this.draw(stillPreferred() ? 1 : Math.min(share, 1));
      this.request = requestAnimationFrame(tick);
    };
    this.request = requestAnimationFrame(tick);
  }
}

// In a notebook, each move of a slider puts a new <cl-view> into the same widget. It takes over
// that widget's stage, so that the player keeps its place.
function defineLiveView() {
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
