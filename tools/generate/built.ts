// The generators describe the package as it is built, which is what its users get.
import { createRequire } from "node:module";
import { join } from "node:path";

export const checkout = join(import.meta.dirname, "../..");

const load = <Module>(path: string): Module => createRequire(import.meta.url)(join(checkout, "dist/sdk", path));

export const model = load<typeof import("../../sdk/model/index.ts")>("model");
export const { reflect, wordsOf } = load<typeof import("../../sdk/declare/reflect.ts")>("declare/reflect");
export const { settings, variableOf } = load<typeof import("../../sdk/model/configuration.ts")>("model/configuration");
export const { fileDeclarations } = load<typeof import("../../sdk/files/index.ts")>("files");
