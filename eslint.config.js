import js from "@eslint/js";
import globals from "globals";

const message = "Build nodes with el(): text from users and models must never be parsed as HTML.";

export default [
  { ignores: ["target/", "feedback-os-data/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-eval": "error", "no-var": "error", "prefer-const": "error" } },
  {
    files: ["web/assets/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"].map((property) => ({ property, message })),
      ],
    },
  },
  // Tests run in Node and hand functions to the page.
  { files: ["web/browser/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: [".ci/*.js"], languageOptions: { globals: globals.node } },
];
