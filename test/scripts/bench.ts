// `make bench ARGS="[--ansible] [--rounds N] [small] [vendor] [large] [crowded]"`. docs/speed.md gives the method.
import { statSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { estate, idleProgram, vendorSample, type Size } from "./bench/estates.ts";
import { medians, peakMegabytes, seconds } from "./bench/measure.ts";
import { ansibleApply, installed, zbxtemplarApply } from "./bench/peers.ts";
import { startCluster, stopCluster } from "../harness/postgres.ts";
import { Project } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";
import { startZabbix, type Zabbix } from "../harness/zabbix.ts";

const { values: options, positionals } = parseArgs({
  options: { ansible: { type: "boolean" }, rounds: { type: "string", default: "3" } },
  allowPositionals: true,
});
const rounds = Number(options.rounds);
const usualPhpLimits = { memory_limit: "128M", post_max_size: "16M", max_execution_time: "300" };
const cluster = await startCluster();
const cleanUps: (() => unknown)[] = [];

async function newServer(): Promise<Zabbix> {
  const zabbix = await startZabbix(cluster, "7.0", usualPhpLimits);
  cleanUps.push(() => zabbix.stop());
  return zabbix;
}

/** A project with Node's and Pulumi's default settings. */
async function newProject(zabbix: Zabbix, program = ""): Promise<Project> {
  const project = new Project(zabbix).program(program);
  cleanUps.push(() => project.remove());
  delete project.env.NODE_COMPILE_CACHE;
  await project.succeeds("stack", "ls");
  return project;
}

/** Applies a program when that is not what is being timed. */
async function prepared(project: Project, zabbix = project.zabbix): Promise<Project> {
  project.env.PULUMI_SKIP_CHECKPOINTS = project.env.PULUMI_EXPERIMENTAL = "true";
  await project.up("--parallel", "50");
  delete project.env.PULUMI_SKIP_CHECKPOINTS;
  delete project.env.PULUMI_EXPERIMENTAL;
  await zabbix.sql("ANALYZE");
  return project;
}

const preview = (project: Project) => () => seconds(() => project.expectClean());
const print = (what: string, value: string): void => console.log(`  ${what.padEnd(52)}${value}`);
const time = (value: number): string => `${value.toFixed(2)} s`;
const ratio = (value: number): string => `${value.toFixed(2)}x`;

async function printCosts(project: Project): Promise<void> {
  let calls = 0;
  const memory = await peakMegabytes(project.folder, async () => (calls = (await project.expectClean()).calls.length));
  const state = statSync(join(project.home, `.pulumi/stacks/test/${project.stack}.json`)).size / 1e6;
  print("preview: API calls, our peak memory, state", `${calls}, ${memory.toFixed(0)} MB, ${state.toFixed(1)} MB`);
}

async function resourcesOf(project: Project): Promise<Json[]> {
  const { resources } = JSON.parse((await project.succeeds("stack", "export")).stdout).deployment;
  return resources.filter(({ inputs }: Json) => inputs?.spec);
}

/** A project with the same inputs, on a provider that does nothing. */
async function idleTwin(project: Project): Promise<Project> {
  const specs = (await resourcesOf(project)).map(({ inputs }) => inputs.spec);
  return (await newProject(project.zabbix)).write("index.ts", idleProgram).write("specs.json", JSON.stringify(specs));
}

/** The two parts of a preview's floor: the idle twin's preview, and the templates' bare exports. */
async function floorOf(project: Project, chunk: number): Promise<(() => Promise<number>)[]> {
  const ours = await resourcesOf(project);
  const idle = await prepared(await idleTwin(project));
  const ids = ours.filter(({ inputs }) => inputs.kind === "Template").map(({ outputs }) => outputs.zabbixId);
  const exportAll = async (): Promise<void> => {
    const left = [...ids];
    const work = async (): Promise<void> => {
      while (left.length > 0)
        await project.zabbix.api("configuration.export", {
          format: "json",
          options: { templates: left.splice(0, chunk) },
        });
    };
    await Promise.all([work(), work()]);
  };
  return [preview(idle), () => seconds(exportAll)];
}

function printPreview(ours: number, idle: number, bare: number): void {
  print("preview, nothing changed", time(ours));
  print("floor: idle Pulumi + bare exports", `${time(idle)} + ${time(bare)}; we take ${ratio(ours / (idle + bare))}`);
}

const estates: Record<string, [title: string, run: () => Promise<void>]> = {
  small: [
    "100 templates of 20 items and 20 triggers",
    async () => {
      await installed("zbxtemplar-exec");
      const source = await newProject(await newServer(), estate({ templates: 100 }));
      await source.cli("render", "--out", "one");
      const file = source.path("one/zabbix.yaml");
      let [project, theirs] = [source, source.zabbix];
      const [up, theirFirst] = await medians(
        rounds,
        async () => {
          project = await newProject(await newServer(), estate({ templates: 100 }));
          return seconds(() => project.up());
        },
        async () => {
          theirs = await newServer();
          return seconds(() => zbxtemplarApply(theirs, file));
        },
      );
      print("first up --skip-preview", time(up));
      print("zbxtemplar, first apply", `${time(theirFirst)}; we are ${ratio(theirFirst / up)} as fast`);

      const twin = await idleTwin(project);
      print("first up of idle Pulumi, once", time(await seconds(() => twin.up())));

      await theirs.sql("ANALYZE");
      await project.zabbix.sql("ANALYZE");
      const again = () => seconds(() => zbxtemplarApply(theirs, file));
      const [ours, theirSecond, idle, bare] = await medians(
        rounds,
        preview(project),
        again,
        ...(await floorOf(project, 50)),
      );
      printPreview(ours, idle, bare);
      print("zbxtemplar, second apply", `${time(theirSecond)}; we are ${ratio(theirSecond / ours)} as fast`);
      await printCosts(project);

      const { writes } = await project.program(estate({ templates: 100, edited: true })).up();
      const held = writes.map(
        ({ method, params }) => `${method} of ${JSON.parse(params.source ?? "{}").zabbix_export?.templates.length}`,
      );
      print("one trigger changed: writes, and their templates", held.join("; "));

      if (!options.ansible) return;
      await installed("ansible-playbook");
      await source.cli("render", "--out", "many", "--split", "--format", "json");
      const first = await seconds(() => ansibleApply(source.zabbix, source.path("many")));
      const check = await seconds(() => ansibleApply(source.zabbix, source.path("many"), "--check"));
      print("Ansible, first run", `${time(first)}; we are ${ratio(first / up)} as fast`);
      print("Ansible, check mode", `${time(check)}; we are ${ratio(check / ours)} as fast`);
    },
  ],

  vendor: [
    "100 of the vendor's templates",
    async () => {
      const project = await newProject(
        await newServer(),
        'new zabbix.ExportFile("vendor", { path: "files", adopt: true });',
      );
      for (const [file, text] of vendorSample(100)) project.write(join("files", file), text);
      const floor = await floorOf(await prepared(project), 10);
      const [ours, idle, bare] = await medians(rounds, preview(project), ...floor);
      printPreview(ours, idle, bare);
      await printCosts(project);
    },
  ],

  large: [
    "1,000 hosts, 100 templates, 100 users, 50 actions",
    async () => {
      const made = async (size: Size) => prepared(await newProject(await newServer(), estate(size)));
      const tenth = await made({ hosts: 100, templates: 10, users: 10, actions: 5 });
      const whole = await made({ hosts: 1000, templates: 100, users: 100, actions: 50 });
      const [ofWhole, ofTenth] = await medians(rounds, preview(whole), preview(tenth));
      print("preview, nothing changed", time(ofWhole));
      print("preview of a tenth of it", `${time(ofTenth)}; the whole takes ${ratio(ofWhole / ofTenth)}`);
      await printCosts(whole);
    },
  ],

  crowded: [
    "10 resources among 1,000 other hosts",
    async () => {
      const busy = await newServer();
      const [{ templateid }] = await busy.api("template.get", { filter: { host: "ICMP Ping" } });
      const interfaces = [{ type: 1, main: 1, useip: 1, ip: "192.0.2.1", dns: "", port: "10050" }];
      const other = (n: number) => ({
        host: `other-${n}`,
        groups: [{ groupid: "2" }],
        templates: [{ templateid }],
        interfaces,
      });
      for (let n = 0; n < 1000; n += 200)
        await busy.api(
          "host.create",
          Array.from({ length: 200 }, (_, i) => other(n + i)),
        );
      const made = async (zabbix: Zabbix) => prepared(await newProject(zabbix, estate({ templates: 2, hosts: 8 })));
      const [among, alone] = await medians(rounds, preview(await made(busy)), preview(await made(await newServer())));
      print("preview, nothing changed", time(among));
      print("the same on an empty server", `${time(alone)}; among others it takes ${ratio(among / alone)}`);
    },
  ],
};

console.log(`${cpus().length} cores (${cpus()[0]?.model}), Node ${process.version}; medians of ${rounds}`);
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(estates)) {
    if (!estates[name])
      throw new Error(`There is no estate "${name}". Choose among ${Object.keys(estates).join(", ")}.`);
    console.log(estates[name][0]);
    await estates[name][1]();
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  }
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
  await stopCluster(cluster);
}
