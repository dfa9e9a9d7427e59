import type { Json } from "../relay.ts";

/** A resource as the state holds it, with its secrets in the clear. */
export interface Saved {
  urn: string;
  type: string;
  id: string;
  inputs: Json;
  outputs: Json;
  /** The names of the inputs and outputs that Pulumi would encrypt. */
  secretInputs: string[];
  secretOutputs: string[];
  dependencies: string[];
  retainOnDelete?: boolean;
  /** Why its last create or update got only halfway. */
  initErrors?: string[];
}

export type Config = Record<string, string>;

/** One pass of the engine, with a provider of its own. `pulumi up` is two: a preview, and the update. */
export interface Pass {
  operation: "up" | "refresh" | "destroy";
  isPreview: boolean;
  refreshes: boolean;
  folder: string;
  stack: string;
  env: NodeJS.ProcessEnv;
  config: Config;
  state: Saved[];
  parallel: number;
  continuesOnError: boolean;
}

export interface Step {
  op: "create" | "update" | "delete";
  urn: string;
}

/** What the engine tells the test while it runs. */
export type EngineEvent =
  { text: string } | { step: Step } | { saved: Saved } | { dropped: string } | { ended: "succeeded" | "failed" };
