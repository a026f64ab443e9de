// An explorer on a projector: it fills the screen, and follows the arrow keys or a clicker.

const TURNS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }; // a clicker sends either pair
const ROOM = [900, 500]; // the screen is magnified until it holds about this many of a page's pixels

// Magnify the frame's content as far as it fits, and give its charts the height that is left.
// What is too tall even at its ordinary size scrolls.
function magnify(frame, stage, zoom = Math.min(innerWidth / ROOM[0], innerHeight / ROOM[1])) {
  frame.style.setProperty("--cl-zoom", Math.max(1, zoom));
  for (stage.tallest = 440; stage.tallest >= 180; stage.tallest -= 10) {
    stage.draw();
    if (frame.scrollHeight <= frame.clientHeight) return;
  }
  if (zoom > 1) magnify(frame, stage, 0.93 * zoom);
}

// `findFrame` gives the element that holds the stage and its controls. Where there is no player,
// the keys call `turnControl`, if there is one.
function offerFullScreen(stage, findFrame, turnControl) {
  const button = element('<button type="button">Full screen</button>');
  stage.tools.append(button);
  let frame, listening;

  const close = () => {
    listening.abort();
    frame.classList.remove("cl-full");
    if (document.fullscreenElement) document.exitFullscreen();
    stage.tallest = stage.refit = undefined;
    stage.draw();
    button.textContent = "Full screen";
    button.onclick = open;
    frame.scrollIntoView({ block: "nearest", behavior: "instant" });
  };
  const press = (event) => {
    const by = TURNS[event.key];
    if (event.key === "Escape") return close();
    if (!by || event.altKey || event.ctrlKey || event.metaKey || !(stage.timeline || turnControl)) return;
    event.preventDefault();
    event.stopPropagation(); // the book turns its pages with these keys
    stage.timeline ? stage.pause(() => stage.move(by)) : turnControl(by);
  };
  const open = () => {
    frame = findFrame();
    listening = new AbortController();
    const { signal } = listening, fit = () => magnify(frame, stage);
    frame.classList.add("cl-full");
    // Where this is refused, as on an iPhone, the class still fills the window.
    frame.requestFullscreen?.().catch(() => {});
    addEventListener("keydown", press, { signal, capture: true });
    addEventListener("resize", fit, { signal });
    stage.refit = fit;
    frame.querySelector(".noUi-handle, .ui-slider-handle")?.focus(); // a notebook's slider takes the keys itself
    frame.addEventListener("fullscreenchange", () => (document.fullscreenElement ? fit() : close()), { signal });
    button.textContent = "Leave full screen";
    button.onclick = close;
    fit();
  };
  button.onclick = open;
}
