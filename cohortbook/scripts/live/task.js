// A link that carries the workbench's code and settings: workbench.html#task=<text>. The text is
// {"version": 1, "code": {<a listing's role>: <code>}, "settings": {<control>: <reading>}}, deflated
// and in URL-safe base 64. What follows the # is never sent to a server.

const VERSION = 1, MOST_BYTES = 500_000;

async function through(stream, content) {
  const chunks = [], reader = new Blob([content]).stream().pipeThrough(stream).getReader();
  for (let size = 0, next; !(next = await reader.read()).done; chunks.push(next.value))
    if ((size += next.value.length) > MOST_BYTES) throw Error("it is too long");
  return new Blob(chunks);
}

export async function linkTo(code, settings) {
  const packed = await through(new CompressionStream("deflate"), JSON.stringify({ version: VERSION, code, settings }));
  const letters = Array.from(new Uint8Array(await packed.arrayBuffer()), (byte) => String.fromCharCode(byte));
  const text = btoa(letters.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(`${location.pathname}#task=${text}`, location).href;
}

const areTexts = (object) => object instanceof Object && Object.values(object).every((value) => typeof value === "string");

// The task in this page's address, if there is one.
export async function linkedTask() {
  if (!location.hash.startsWith("#task=")) return null;
  let task;
  try {
    const letters = atob(location.hash.slice("#task=".length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(letters, (letter) => letter.charCodeAt(0));
    task = JSON.parse(await (await through(new DecompressionStream("deflate"), bytes)).text());
  } catch {
    // It is refused below.
  }
  if (task?.version > VERSION) throw Error("This link is from a later edition of the book.");
  if (!areTexts(task?.code) || !areTexts(task.settings)) throw Error("This link is damaged. Perhaps its end was cut off.");
  return task;
}
