// Elements from properties and text. Nothing in these scripts parses a string as markup.

export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export const button = (name, onclick, properties = {}) => make("button", { type: "button", onclick, ...properties }, name);

// Hiding the button that has the focus would send a keyboard back to the top of the page.
export function hide(node, successor) {
  if (node.contains(document.activeElement)) successor.focus();
  node.hidden = true;
}
