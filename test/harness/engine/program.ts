import { createRequire, registerHooks } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Json } from "../relay.ts";
import type { Deployment } from "./deployment.ts";
import type { Pass } from "./messages.ts";

/** Loads modules as the package under test does, whose folder is this process's argument. */
export const load = createRequire(join(process.argv[2]!, "package.json"));

const { runtime } = load("@pulumi/pulumi");
const { withLocalStorage, getStore } = load("@pulumi/pulumi/runtime/state");
const { waitForRPCs } = load("@pulumi/pulumi/runtime/settings");
const { RegisterResourceResponse, Result } = load("@pulumi/pulumi/proto/resource_pb");

const project = "test";
const stackType = "pulumi:pulumi:Stack";

// Node evaluates a module once for each URL, so a program's own files get a new one in each run.
let runs = 0;
registerHooks({
  resolve(specifier, context, nextResolve) {
    const resolved = nextResolve(specifier, context);
    const isOwnFile = context.parentURL?.includes("?run=") && specifier.startsWith(".");
    return isOwnFile ? { ...resolved, url: `${resolved.url}?run=${runs}` } : resolved;
  },
});

function urnOf(stack: string, parent: string, type: string, name: string): string {
  const parentType = parent.split("::")[2] ?? stackType;
  return `urn:pulumi:${stack}::${project}::${parentType === stackType ? "" : `${parentType}$`}${type}::${name}`;
}

const mapValues = (object: Json, change: (value: Json, name: string) => Json): Json =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

async function register(request: Json, { stack }: Pass, deployment: Deployment): Promise<Json> {
  const [parent, type, name] = [request.getParent(), request.getType(), request.getName()];
  const urn = urnOf(stack, parent, type, name);
  const response = new RegisterResourceResponse().setUrn(urn);
  if (!request.getCustom()) return response;
  const hasOtherOptions = request.getProtect() || request.getImportid() || request.getIgnorechangesList().length > 0;
  if (!type.startsWith("pulumi-nodejs:dynamic/zabbix:") || request.getProvider() || hasOtherOptions) {
    throw new Error(`Only the Pulumi CLI can run ${urn} with these options. Use newProject.`);
  }

  const inputs = request.getObject().toJavaScript();
  const secretOutputs: string[] = request.getAdditionalsecretoutputsList();
  const result = await deployment.register({
    urn,
    type,
    inputs: mapValues(inputs, runtime.unwrapRpcSecret),
    secretInputs: Object.keys(inputs).filter((input) => runtime.isRpcSecret(inputs[input])),
    secretOutputs,
    dependencies: request.getDependenciesList(),
    retainOnDelete: request.getRetainondelete(),
    aliases: request
      .getAliasesList()
      .map((alias: Json) => alias.toObject())
      .map((alias: Json) => alias.urn || urnOf(stack, alias.spec.parenturn || parent, type, alias.spec.name || name)),
  });
  if (!result) return response.setResult(Result.FAIL);
  const outputs = mapValues(result.outputs ?? {}, (value, output) =>
    secretOutputs.includes(output) ? { [runtime.specialSigKey]: runtime.specialSecretSig, value } : value,
  );
  return response.setId(result.id ?? "").setObject(request.getObject().constructor.fromJavaScript(outputs));
}

/** Runs the project's `index.ts` on Pulumi's own SDK, and hands the resources that it registers to `deployment`. */
export function runProgram(
  pass: Pass,
  deployment: Deployment,
  engine: object,
  print: (text: string) => void,
): Promise<void> {
  return withLocalStorage(async () => {
    await runtime.setMocks({}, project, pass.stack, pass.isPreview, "organization");
    runtime.setAllConfig(pass.config);
    getStore().settings.engine = engine;
    Object.assign(runtime.getMonitor(), {
      registerResource: (request: Json, done: Json) =>
        register(request, pass, deployment).then((response) => done(null, response)),
      registerResourceOutputs: (request: Json, done: Json) => {
        const isStack = request.getUrn().split("::")[2] === stackType;
        for (const [name, value] of Object.entries(isStack ? request.getOutputs().toJavaScript() : {})) {
          print(`${name}: ${JSON.stringify(value, (_, part) => (runtime.isRpcSecret(part) ? "[secret]" : part))}\n`);
        }
        done(null, {});
      },
    });
    await runtime.runInPulumiStack(async () => ({
      ...(await import(`${pathToFileURL(join(pass.folder, "index.ts"))}?run=${++runs}`)),
    }));
    await waitForRPCs();
  });
}
