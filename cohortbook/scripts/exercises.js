// The Check button of an exercise. Its form holds the value that the executed solution found.
// A sheet judges by the same rule, in cohortbook/marking.py.

import { keep } from "./visit.js";

const SLACK = 1e-9; // the share of an answer that may be rounding error
const UNITS = { dollar: "$", usd: "$", percent: "%", minute: "min", inch: "in", inche: "in", pound: "lb" };

// Every number that the digits may mean: "1,250" is 1250 to some readers, and 1.25 to others.
// Each comes with the number of significant figures that were typed.
function decimals(written) {
  return [",.", ".,"].flatMap(([comma, point]) => {
    const whole = `[1-9]\\d{0,2}([${comma} ']\\d{3})+|\\d*`;
    if (!new RegExp(`^(?=[${point}]?\\d)(${whole})([${point}]\\d*)?(e[-+]?\\d+)?$`).test(written)) return [];
    const plain = written.replace(new RegExp(`[${comma} ']`, "g"), "").replace(point, ".");
    const digits = plain.split("e")[0].replace(/^(\d*?)0*$/, "$1").replace(".", "").replace(/^0+/, "");
    return [{ number: Number(plain), figures: digits.length }];
  });
}

// Likewise for a decimal, a fraction or a mixed number. A fraction is never a rounding.
function readings(text) {
  const [, sign, written] = text.match(/^([-+]?) ?(.*)/);
  if (sign) return /^[-+]/.test(written) ? [] : readings(written).map((r) => ({ ...r, number: r.number * `${sign}1` }));
  const [above, below, ...more] = written.split(/ ?\/ ?/);
  if (below === undefined) return decimals(written);
  if (more.length) return [];
  const mixed = written.match(/^(\d+) (\d+) ?\/ ?(\d+)$/)?.slice(1).map(Number);
  const numbers = decimals(above).flatMap((a) => decimals(below).map((b) => a.number / b.number));
  if (mixed && mixed[1] < mixed[2]) numbers.push(mixed[0] + mixed[1] / mixed[2]);
  return numbers.map((number) => ({ number, figures: Infinity }));
}

// One spelling for "cm²" and "cm^2", or for "$" and "dollars".
function spelling(unit) {
  const name = unit.normalize("NFKC").toLowerCase().replace(/[\s^]|\*\*|(?<=\w\w)s?\.?$/g, "");
  return Object.hasOwn(UNITS, name) ? UNITS[name] : name;
}

// The typed number, with plain signs and spaces, and whatever unit came with it.
function parts(typed) {
  const text = typed.replace(/[¼-¾⅐-⅞]/g, (fraction) => ` ${fraction.normalize("NFKC")}`);
  const plain = text.replace(/[−–]/g, "-").replaceAll("⁄", "/").replaceAll("’", "'").replace(/\s+/g, " ").trim().toLowerCase();
  if (plain.startsWith("$")) return [plain.slice(1).trim(), "$"];
  return plain.match(/^(.*?[\d.]) ?((?!e[-+]?\d)[\p{L}%$].*)$/u)?.slice(1) ?? [plain, ""];
}

function isRounding({ number, figures }, value) {
  for (let kept = Math.max(figures, 1); value && kept < 10; kept++) {
    const place = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - kept), places = number / place;
    if (Math.abs(places - Math.round(places)) < SLACK * Math.abs(places) && Math.abs(places - value / place) < 0.5 + 1e-6) return true;
  }
  return false;
}

function verdict(form) {
  const box = form.querySelector("input"), unit = box.nextSibling.textContent.trim();
  const value = Number(form.dataset.value), within = Number(form.dataset.within);
  const [written, typedUnit] = parts(box.value), percentage = !unit && spelling(typedUnit) === "%";
  const found = readings(written).map((r) => ({ ...r, number: r.number / (percentage ? 100 : 1) }));
  if (!found.length) return ["unread", "Type one number, such as 0.5, 0,5 or 1/2."];
  if (typedUnit && !percentage && spelling(typedUnit) !== spelling(unit))
    return ["unread", unit ? `Type one number, in ${unit}.` : "Type one number, without a unit."];
  if (found.some(({ number }) => Math.abs(number - value) <= within + SLACK * (Math.abs(value) || 1))) return ["right", "Right."];
  if (found.some((reading) => isRounding(reading, value))) return ["wrong", "Not yet. Keep more figures."];
  const hint = form.parentElement.querySelector(".hint:not([open])");
  return ["wrong", hint ? "Not yet. There is a hint below." : "Not yet."];
}

function say(form, kind, words) {
  form.dataset.verdict = kind;
  form.querySelector("output").value = words;
}

// Bring back what was typed. It is judged afresh, in case a new edition has changed the answer.
function restore(form, k) {
  const box = form.querySelector("input"), name = `answer ${k}: ${form.querySelector("span").textContent}`;
  const left = keep(name, () => (box.value ? { typed: box.value, checked: Boolean(form.dataset.verdict) } : undefined));
  if (typeof left?.typed !== "string") return;
  box.value = left.typed;
  if (left.checked) say(form, ...verdict(form));
}

export function checkAnswers() {
  document.addEventListener("submit", (event) => {
    if (!event.target.matches("form.task")) return;
    event.preventDefault();
    say(event.target, ...verdict(event.target));
  });
  document.addEventListener("input", ({ target }) => target.matches("form.task input") && say(target.form, "", ""));
  document.querySelectorAll("form.task").forEach(restore);
}
