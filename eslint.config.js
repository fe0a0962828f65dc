import js from "@eslint/js";
import globals from "globals";

/** Playwright's and the DOM's ways to change a page with no key or pointer. They hide faults of both. */
const SHORTCUTS =
  "fill|clear|selectOption|selectText|insertText|dispatchEvent|focus|blur|setInputFiles";
const message = "Use real keys and pointer moves, as the helpers in editor.js do.";

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  { files: ["crates/loftsman/page/**"], languageOptions: { globals: globals.browser } },
  // These run in node, and hand functions to the page.
  {
    files: ["tests/browser/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      "no-restricted-syntax": [
        "error",
        { selector: `CallExpression[callee.property.name=/^(${SHORTCUTS})$/]`, message },
        { selector: "NewExpression[callee.name=/Event$|^DataTransfer$/]", message },
        { selector: "AssignmentExpression[left.property.name=/^(value|checked)$/]", message },
      ],
    },
  },
];
