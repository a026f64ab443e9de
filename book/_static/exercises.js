// The Check button of an exercise. Its form holds the value that the executed solution found.
(() => {
  // Every number that the text may mean: "1,250" is 1250 to some readers, and 1.25 to others.
  function readings(text) {
    const written = text.replace(/[−–]/g, "-").replace(/[\s']/g, "");
    const [above, below, ...more] = written.split("/");
    if (more.length) return [];
    if (below !== undefined) return readings(above).flatMap((a) => readings(below).map((b) => a / b));
    const found = [];
    for (const [group, point] of [",.", ".,"]) {
      const whole = `[1-9]\\d{0,2}([${group}]\\d{3})+|\\d*`;
      if (new RegExp(`^[-+]?(?=[${point}]?\\d)(${whole})([${point}]\\d*)?(e[-+]?\\d+)?$`, "i").test(written))
        found.push(Number(written.replaceAll(group, "").replace(point, ".")));
    }
    return found;
  }

  function verdict(form) {
    const box = form.querySelector("input"), unit = box.nextSibling.textContent.trim();
    const typed = box.value.trim(), value = Number(form.dataset.value), within = Number(form.dataset.within);
    const numbers = readings(unit && typed.endsWith(unit) ? typed.slice(0, -unit.length) : typed);
    const miss = Math.min(...numbers.map((number) => Math.abs(number - value)));
    if (!numbers.length) return ["unread", "Type one number, such as 0.5, 0,5 or 1/2."];
    if (miss <= within * (1 + 1e-9)) return ["right", "Right."];
    if (miss <= 3 * within) return ["wrong", "Not yet, but close. Keep more figures."];
    const hint = form.parentElement.querySelector(".hint:not([open])");
    return ["wrong", hint ? "Not yet. There is a hint below." : "Not yet."];
  }

  function say(form, kind, words) {
    form.dataset.verdict = kind;
    form.querySelector("output").value = words;
  }

  document.addEventListener("submit", (event) => {
    if (!event.target.matches("form.task")) return;
    event.preventDefault();
    say(event.target, ...verdict(event.target));
  });
  document.addEventListener("input", ({ target }) => target.matches("form.task input") && say(target.form, "", ""));
})();
