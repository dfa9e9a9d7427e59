// The generators describe the package as it is built, which is what its users get.
import { createRequire } from "node:module";
import { join } from "node:path";

export const checkout = join(import.meta.dirname, "../..");

const load = <Module>(path: string): Module => createRequire(import.meta.url)(join(checkout, "dist/sdk", path));

export const model = load<typeof import("../../dist/sdk/model/index.js")>("model");
export const { reflect, wordsOf } = load<typeof import("../../dist/sdk/declare/reflect.js")>("declare/reflect");
export const { settings, variableOf } =
  load<typeof import("../../dist/sdk/model/configuration.js")>("model/configuration");
export const { fileDeclarations } = load<typeof import("../../dist/sdk/files/index.js")>("files");
export const { exportedFields } =
  load<typeof import("../../dist/sdk/model/monitoring/versions.js")>("model/monitoring/versions");
export const { argumentFormat, defaultsByKind } =
  load<typeof import("../../dist/sdk/exportFormat/defaults.js")>("exportFormat/defaults");
