// Paths are relative to the project's root, where `.ci/web` runs ESLint.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  { files: ["tests/web/*.js"], languageOptions: { globals: globals.node } },
];
