import js from "@eslint/js";
import globals from "globals";

// The library joins these four into one script, in which each uses the others' names.
const shared = {
  "drawing.js": ["paint", "escaped", "inStep", "entry", "layOut", "placed", "SHAPES", "layerMarkup", "axesMarkup", "headingMarkup", "captionMarkup", "nearest"],
  "fullscreen.js": ["offerFullScreen"],
  "explorer.js": ["element", "Stage", "defineLiveView"],
  "sliders.js": ["openPage"],
};
const joined = Object.entries(shared).map(([file, own]) => ({
  files: [`cohortlib/explore/${file}`],
  languageOptions: {
    sourceType: "script",
    globals: Object.fromEntries(Object.values(shared).flat().filter((name) => !own.includes(name)).map((name) => [name, "readonly"])),
  },
  rules: { "no-unused-vars": ["error", { varsIgnorePattern: `^(${own.join("|")})$` }] },
}));

export default [
  { ignores: [".venv/", "_build/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }] } },
  ...joined,
  { files: ["book/_static/*.js", "cohortbook/publish/*.js"], languageOptions: { sourceType: "script", globals: { Search: "readonly", Stemmer: "readonly" } } },
  { files: ["book/_static/{exercises,figures,stills}.js"], languageOptions: { globals: { visit: "readonly", offerFullScreen: "readonly" } } },
  {
    files: ["cohortbook/live/scripts/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "What a reader's code shows must stay text." })),
      ],
    },
  },
];
