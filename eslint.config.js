import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Imports point one way: cli -> loaders -> core, and pages -> components -> core. */
function layer(files, forbidden) {
  const patterns = [{ regex: forbidden.join("|"), message: "Imports point toward the core." }];
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["dist", "site", "**/*.generated.ts"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["{cli,loaders,src}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  layer(["src/core/**"], ["^node:", "/cli/", "/loaders/", "/components/", "^@observablehq/"]),
  layer(["src/components/**"], ["^node:", "/cli/", "/loaders/"]),
  layer(["loaders/**"], ["/cli/", "/components/"]),
  layer(["cli/**"], ["/components/"]),
);
