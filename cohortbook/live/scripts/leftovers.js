// An edit to a listing that this edition of the book has changed or dropped. It is never applied
// unasked, since it may no longer fit, and never discarded unasked.

import { button, make } from "./dom.js";

export function offerLeftover(chapter, key, { cell, code }) {
  const listing = chapter.listings.get(cell);
  const words = "You edited a listing that has changed in this edition of the book. Here is your version.";
  const bar = make("div", { className: "live-bar" });
  const box = make("aside", { className: "live-leftover" }, make("p", {}, words), make("pre", { tabIndex: 0 }, code), bar);
  const discard = () => {
    chapter.edits.remove(key);
    box.remove();
    listing?.runButton.focus();
  };
  const use = async () => {
    await listing.box.upgrade(); // so that it can be undone
    listing.box.set(code);
    discard();
  };
  if (listing) bar.append(button("Use it in the listing below", use));
  bar.append(button("Discard it", discard));
  (listing?.root ?? document.querySelector(".live-note")).before(box);
}
