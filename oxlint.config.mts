import { defineConfig, type OxlintOverride } from "oxlint";

/** Each folder may import only those before it. */
const layers = [
  ...["core", "catalog", "declare", "expression", "exportFormat", "model", "files", "resources"].map(
    (it) => `sdk/${it}`,
  ),
  ...["api", "diff", "kind", "kinds", "lifecycle", "plugin", "cli"].map((it) => `provider/${it}`),
];

function oneWay(layer: string, position: number): OxlintOverride {
  const later = layers.slice(position + 1).map((it) => it.split("/")[1]);
  const pattern = {
    regex: `^(\\.\\./)+((sdk|provider)/)?(${later.join("|")})(/|$)`,
    message: `${layer} may import only the folders before it. See docs/architecture.md.`,
  };
  return { files: [`${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] } };
}

export default defineConfig({
  plugins: ["typescript", "import", "oxc"],
  categories: { correctness: "error" },
  rules: { "import/no-cycle": "error", "typescript/no-explicit-any": "error", eqeqeq: "error" },
  overrides: [
    ...layers.slice(0, -1).map(oneWay),
    { files: ["test/**/*.test.ts"], rules: { "typescript/no-explicit-any": "off" } },
  ],
});
