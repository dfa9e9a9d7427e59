// Each test holds a part of internals.ts against the installed `@pulumi/pulumi`, and fails when a release moves it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { globSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { checkout, cleanEnvironment, run } from "../harness/machine.ts";
import type { Json } from "../harness/relay.ts";

const load = createRequire(join(checkout, "package.json"));
const internalsFile = load.resolve("./dist/sdk/resources/runtime/internals");
const internals: typeof import("../../sdk/resources/runtime/internals.ts") = load(internalsFile);
const pulumi: typeof import("@pulumi/pulumi") = load("@pulumi/pulumi");
const { protocol } = internals;

test("no other source file reaches into Pulumi", () => {
  const marks = /@pulumi\/pulumi\/|__pulumi|__provider|pulumi-nodejs|PULUMI_NODEJS|04da6b54|4dabf181|google-protobuf/;
  const files = globSync("{sdk,provider}/**/*.ts", { cwd: checkout });
  const reaching = files.filter((file) => marks.test(readFileSync(join(checkout, file), "utf8")));
  expect(reaching).toEqual([join("sdk/resources/runtime/internals.ts")]);
});

test("the dynamic provider starts without loading Pulumi or a YAML library", async () => {
  const script = 'require("pulumi-zabbix/dynamic"); console.log(Object.keys(require.cache).join("\\n"));';
  const { stdout } = await run(process.execPath, ["-e", script], { cwd: checkout });
  expect(stdout).toContain("internals.js");
  expect(stdout).not.toMatch(/@pulumi|@grpc|yaml/);
});

test("Pulumi takes a refusal for one of its own errors", () => {
  const { Refusal } = load("./dist/sdk/core/refusal");
  expect(pulumi.RunError.isInstance(new Refusal("No."))).toBe(true);
  expect(pulumi.RunError.isInstance(new Error("No."))).toBe(false);
});

test("an output shows its value, its secrecy and its resources, and the marks are Pulumi's own", async () => {
  await pulumi.runtime.setMocks(
    { newResource: () => ({ id: undefined, state: {} }), call: () => ({}) },
    "p",
    "s",
    true,
  );
  const resource = new pulumi.CustomResource("test:index:Thing", "thing");
  const secret = pulumi.secret(resource.urn.apply(() => "text"));
  const resources = new Set([resource]);
  expect(internals.resourcesKnownTo(resource.urn)).toEqual(resources);
  expect(await internals.contentsOf(secret)).toEqual({ value: "text", isKnown: true, isSecret: true, resources });
  const unknown = pulumi.output(internals.unknownInput());
  expect(await internals.contentsOf(unknown)).toMatchObject({ isKnown: false, isSecret: false });

  const sent = await load("@pulumi/pulumi/runtime/rpc").serializeProperties("", { secret, unknown });
  const { key, signature } = internals.secretMark;
  expect(sent).toEqual({ secret: { [key]: signature, value: "text" }, unknown: internals.unknown });
  expect(internals.mockInputValue(pulumi, sent.secret)).toBe("text");
  expect(internals.mockInputValue(pulumi, [internals.unknownInput()])).toBeUndefined();

  const method = async () => ({ id: "" });
  const dynamic: Json = new (pulumi.dynamic.Resource as Json)({ create: method }, "d", {}, {}, "zabbix", "Host");
  expect(dynamic.__pulumiType).toBe(`${internals.dynamicTypePrefix}Host`);
});

test("the protocol's modules are where they were, and take each other's values", () => {
  const struct = protocol.struct().Struct.fromJavaScript({ a: "b" });
  const { CheckResponse } = protocol.provider();
  const bytes = new CheckResponse().setInputs(struct).serializeBinary();
  expect(CheckResponse.deserializeBinary(bytes).getInputs()!.toJavaScript()).toEqual({ a: "b" });
  const detail = new (protocol.any().Any)();
  detail.pack(bytes, "pulumirpc.CheckResponse");
  expect(new (protocol.status().Status)().setDetailsList([detail]).serializeBinary().length).toBeGreaterThan(
    bytes.length,
  );
  expect(protocol.providerService().ResourceProviderService.cancel.responseType).toBe(protocol.empty().Empty);
  expect(protocol.engineService().EngineService.log.requestType).toBe(protocol.engine().LogRequest);
  const { registerResource } = protocol.monitorService().ResourceMonitorService;
  expect(registerResource.requestType).toBe(protocol.monitor().RegisterResourceRequest);
  expect(new (protocol.plugin().PluginInfo)().setVersion("1").getVersion()).toBe("1");
});

test("the host for dynamic providers finds the provider, lets it learn the engine's address and what is deleted, and keeps what is half made", async () => {
  const args = [load.resolve("@pulumi/pulumi/cmd/dynamic-provider"), "--logtostderr", "-v=1", "127.0.0.1:1"];
  const host = spawn(process.execPath, args, { env: cleanEnvironment(), stdio: ["ignore", "pipe", "ignore"] });
  onTestFinished(() => void host.kill());
  const port = Number(await once(host.stdout, "data"));
  const { ResourceProviderClient } = protocol.providerService();
  const client = new ResourceProviderClient(`127.0.0.1:${port}`, protocol.grpc().credentials.createInsecure());
  onTestFinished(() => client.close());
  const source = `exports.handler = () => {
    const { engineAddress, watchDeletions } = require(${JSON.stringify(internalsFile)});
    const urnToDelete = watchDeletions();
    return {
      create() { throw { message: engineAddress(), id: "half", properties: { a: "kept" }, reasons: ["why"] }; },
      delete() { throw new Error(urnToDelete()); },
    };
  };`;
  const properties = protocol.struct().Struct.fromJavaScript({ [internals.providerProperty]: source });

  const remove = promisify(client.delete.bind(client));
  const deletions = ["urn:first", "urn:second"].map((urn) =>
    remove(new (protocol.provider().DeleteRequest)().setUrn(urn).setProperties(properties)).catch(
      ({ details }) => details,
    ),
  );
  expect(await Promise.all(deletions)).toEqual(["urn:first", "urn:second"]);

  const request = new (protocol.provider().CreateRequest)().setProperties(properties);
  const failure: Json = await promisify(client.create.bind(client))(request).catch((error) => error);
  expect(failure.details).toBe("127.0.0.1:1");
  expect(String(failure.metadata.get("grpc-status-details-bin"))).toMatch(/ErrorResourceInitFailed.*half.*kept.*why/s);
});

test("Pulumi's runner runs a TypeScript program under mocks, and ends", async () => {
  const folder = mkdtempSync(join(tmpdir(), "pulumi-zabbix-internals-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // Node cannot strip an enum, so only the runner's own compiler gets through this.
  writeFileSync(join(folder, "index.ts"), "enum Word { ran }\nconsole.log(Word[0]);\n");
  writeFileSync(join(folder, "package.json"), "{}");
  writeFileSync(join(folder, "own.json"), '{ "compilerOptions": { "types": [] } }');
  const script = `require("@pulumi/pulumi").runtime.setMocks({ newResource: () => ({ state: {} }) }, "p", "s", true).then(() => {
    process.chdir(${JSON.stringify(folder)});
    require(${JSON.stringify(internalsFile)}).runUnderMocks(require, process.cwd(), ".");
  });`;
  const env = { ...cleanEnvironment(), ...internals.runnerVariables(true, "own.json") };
  const start = join(folder, "start.cjs");
  writeFileSync(start, `require = require("node:module").createRequire(${JSON.stringify(internalsFile)});\n${script}`);
  expect(await run(process.execPath, [start], { env })).toMatchObject({ code: 0, output: "ran\n" });
});
