import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "_build/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": ["error", { destructuring: "all" }] } },
  {
    files: ["cohortbook/scripts/live/**"],
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property, message: "What a reader's code shows must stay text." })),
      ],
    },
  },
];
