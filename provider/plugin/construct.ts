import { promisify } from "node:util";
import { protocol, type MonitorMessages, type ProviderMessages } from "../../sdk/resources/runtime/internals";
import type { Declared } from "../../sdk/files/exports";
import { Refusal } from "../../sdk/core/refusal";
import { ReadAhead } from "../../sdk/resources/runtime/readAhead";
import { pack } from "../../sdk/resources/runtime/wire";
import { quote } from "../../sdk/core/text";
import { omit } from "../../sdk/core/tree";
import type { Resources } from "./resources";
import { channelOptions } from "./server";
import { asSecret, markedOf, opened, structOf } from "./values";

/** For each object, those of the same files that it refers to. The last link of a ring is left out. */
function needsAmong(objects: Declared[]): Map<Declared, Declared[]> {
  const holders = new Map<string, Declared>();
  for (const object of objects) {
    for (const { kind, name } of object.declaration.provides?.(object.spec) ?? [])
      holders.set(`${kind}/${name}`, object);
  }
  for (const object of objects) holders.set(`${object.declaration.kind}/${object.spec.name}`, object);

  const needs = new Map<Declared, Declared[]>();
  const started = new Set<Declared>();
  function visit(object: Declared): void {
    if (started.has(object)) return;
    started.add(object);
    const others = object.declaration
      .references(object.spec)
      .flatMap((it) => holders.get(`${it.kind}/${it.name}`) ?? []);
    others.forEach(visit);
    needs.set(object, [...new Set(others.filter((other) => needs.has(other)))]);
  }
  objects.forEach(visit);
  return needs;
}

/** Registers a component that reads files, and a child for each object in them. */
export async function construct(
  request: ProviderMessages.ConstructRequest,
  resources: Resources,
): Promise<ProviderMessages.ConstructResponse> {
  const { declaredBy, fileDeclarations, pulumiNameOf } = await import("../../sdk/files");
  const { RegisterResourceRequest, RegisterResourceOutputsRequest } = protocol.monitor();
  const { ResourceMonitorClient } = protocol.monitorService();
  const { ConstructResponse } = protocol.provider();

  const [type, name, marked] = [request.getType(), request.getName(), markedOf(request.getInputs())];
  const component = fileDeclarations.find(({ kind }) => type === `zabbix:index:${kind}`);
  if (!component) throw new Refusal(`This release of pulumi-zabbix has no ${quote(type)}. Upgrade the package.`);
  const { plain, secrets, isKnown } = opened(omit(marked, "adopt"));
  if (!isKnown) {
    throw new Refusal(
      `${component.noun} ${quote(name)}: its arguments decide which resources exist. Use plain values.`,
    );
  }
  const needs = needsAmong(declaredBy(component, name, plain));

  const monitor = new ResourceMonitorClient(
    request.getMonitorendpoint(),
    protocol.grpc().credentials.createInsecure(),
    channelOptions,
  );
  const call = promisify<MonitorMessages.RegisterResourceRequest, MonitorMessages.RegisterResourceResponse>(
    monitor.registerResource.bind(monitor),
  );
  async function register(resource: MonitorMessages.RegisterResourceRequest, after: string[]): Promise<string> {
    if (request.getProtect()) resource.setProtect(true);
    if (request.getRetainondelete()) resource.setRetainondelete(true);
    resource.setAcceptsecrets(true).setDependenciesList([...request.getDependenciesList(), ...after]);
    return (await call(resource)).getUrn();
  }

  const own = new RegisterResourceRequest().setType(type).setName(name).setParent(request.getParent());
  const urn = await register(own.setAliasesList(request.getAliasesList()).setAliasspecs(true), []);

  const readAhead = new ReadAhead();
  const urns = new Map<Declared, Promise<string>>();
  for (const [object, others] of needs) {
    const { declaration, spec } = object;
    const packed = pack(spec, declaration.shape(spec.body), [...secrets, ...(object.secrets ?? [])]);
    const peers = readAhead.add(declaration.kind, spec.name, packed.spec.length);
    const child = new RegisterResourceRequest()
      .setType(`zabbix:index:${declaration.kind}`)
      .setName(pulumiNameOf(object))
      .setCustom(true)
      .setParent(urn)
      .setProvider(request.getProvidersMap().get("zabbix") ?? "")
      .setObject(
        structOf({
          spec: packed.spec,
          secrets: packed.secrets && asSecret(packed.secrets),
          adopt: object.adopt ?? marked.adopt,
        }),
      );
    const registered = Promise.all(others.map((other) => urns.get(other)!)).then((after) => {
      resources.peers.set(`${declaration.kind}/${spec.name}`, peers());
      return register(child, after);
    });
    urns.set(object, registered);
  }
  await Promise.all(urns.values());
  await promisify(monitor.registerResourceOutputs.bind(monitor))(new RegisterResourceOutputsRequest().setUrn(urn));
  monitor.close();
  return new ConstructResponse().setUrn(urn).setState(structOf({}));
}
