import { expect, test } from "vitest";
import { open } from "../../provider/lifecycle/record.ts";
import { providerStub } from "../../sdk/resources/runtime/wire.ts";
import { savedJson } from "../fixtures/released.ts";
import type { Json } from "../harness/relay.ts";

const { outputs } = savedJson("state.json").deployment.resources.find((it: Json) => it.outputs?.record);

test("the provider's text is the one that the first release saved", () => {
  expect(providerStub).toBe(outputs.__provider);
});

test("a state in a later format asks for an upgrade", () => {
  expect(() => open({ ...outputs, format: 2 })).toThrow("Upgrade the package");
});
