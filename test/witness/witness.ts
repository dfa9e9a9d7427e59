// One seeded run of the witness on a new server. docs/witness.md says what it checks.
import { startDaemon } from "../harness/daemon.ts";
import type { Cluster, RealVersion } from "../harness/postgres.ts";
import type { Outcome } from "../harness/project.ts";
import type { Json } from "../harness/relay.ts";
import { Stack } from "../harness/stack.ts";
import { startZabbix, type Zabbix } from "../harness/zabbix.ts";
import { announcementOf, type Line } from "./announcement.ts";
import { Dice } from "./dice.ts";
import { daemonCollector, sqlCollector } from "./discovery.ts";
import { Editor } from "./edits.ts";
import { Estate } from "./estate.ts";
import { moveIn } from "./habits.ts";
import { judgeLosses } from "./losses.ts";
import { up, upWithMishaps } from "./mishaps.ts";
import { parts, stacksOn } from "./parts.ts";
import { Places } from "./places.ts";
import { nameOf, type Resource, type Setting } from "./program.ts";
import { judgeRows } from "./rows.ts";
import { readSchema } from "./snapshot.ts";

export interface Options {
  version: RealVersion;
  seed: number;
  edits: number;
  /** Kills each `up`, or loses its replies. */
  mishaps?: boolean;
  /** A built checkout to watch in place of this one. */
  packageFolder?: string;
  /** Hears of each step before it is applied. */
  onStep?(edits: string[], zabbix: Zabbix): void;
  onFault?(text: string): void;
  /** Ends the run after the step that it is in. */
  signal?: AbortSignal;
}

/** How often each thing happened, to show that the run had something to see. */
export type Tally = Record<string, number>;

const refusals = ["OTHERS_DELETED", "ACCESS_WIDENED", "ACTION_CHANGED"];

/** The vendor's templates, webhooks and icons would make each snapshot a hundred times larger. */
export const emptying = `SET client_min_messages = warning; TRUNCATE hosts, triggers, graphs, sysmaps CASCADE;
  DELETE FROM media_type WHERE type = 4; DELETE FROM images WHERE name NOT LIKE 'Server%'`;

const mostShown = 12;

function section(title: string, lines: string[]): string[] {
  const rest = lines.length > mostShown ? [`and ${lines.length - mostShown} more`] : [];
  return lines.length === 0
    ? []
    : [`  ${title}:`, ...[...lines.slice(0, mostShown), ...rest].map((line) => `    ${line}`)];
}

/** Pulumi's preview lists a resource that goes; the report does not. */
const deletionOf = ({ part, args }: Resource): Line => ({
  status: "EXTRA",
  path: [{ field: parts[part]!.kind!, key: nameOf(args) || undefined }],
  text: `the deletion of ${part} ${nameOf(args)}`,
});

/** The lines about the resources that were not refused, which a run without a preview still applies. */
function withoutRefused(report: Json[], effects: string[]): Json[] {
  const resourceOf = ({ path }: Json): string => path.split("].")[0].replace(/]$/, "");
  const refused = report.filter(({ effect }) => effects.includes(effect)).map(resourceOf);
  return report.filter((line) => !refused.includes(resourceOf(line)));
}

class Witness {
  readonly faults: string[] = [];
  readonly tally: Tally = {};
  readonly #options: Options;
  readonly #stack: Stack;
  readonly #estate: Estate;
  readonly #dice: Dice;
  readonly #editors: Map<string, Editor>;
  /** By Pulumi name, every resource as it was last applied. */
  readonly #applied = new Map<string, Resource>();
  #edits = 0;
  #step: string[] = [];

  constructor(options: Options, stack: Stack, estate: Estate) {
    this.#options = options;
    this.#stack = stack;
    this.#estate = estate;
    this.#dice = new Dice(`${options.seed} steps`);
    let words = 0;
    const setting: Setting = {
      version: options.version,
      dice: new Dice(`${options.seed} edits`),
      url: stack.zabbix.url,
      word: (stem) => stem + String(++words).padStart(4, "0"),
    };
    const stacks = Object.entries(stacksOn(options.version));
    this.#editors = new Map(stacks.map(([name, { holds }]) => [name, new Editor(setting, holds)]));
  }

  async run(): Promise<void> {
    for (const [name, { program }] of this.#editors) {
      this.#stack.stack = name;
      await this.#stack.program(program.source).up("--skip-preview");
      for (const resource of program.resources) this.#applied.set(resource.pulumiName, structuredClone(resource));
    }
    await this.#estate.discover();
    await this.#stack.zabbix.sql("ANALYZE");
    const shares = Object.entries(stacksOn(this.#options.version)).flatMap(([name, { share }]) =>
      Array<string>(share).fill(name),
    );
    while (this.#edits < this.#options.edits && !this.#options.signal?.aborted) {
      const canGoOn = await this.#takeStep(this.#dice.pick(shares)).catch((error: Error) => {
        // Without a single edit, a long run would start server after server.
        if (this.#edits === 0) throw error;
        this.#fault(section("The witness could not go on", error.stack!.split("\n")));
        return false;
      });
      if (!canGoOn) return;
    }
  }

  /** Makes one edit, or a few, and applies them as a user would. Says whether the stack is fit to go on. */
  async #takeStep(name: string): Promise<boolean> {
    const editor = this.#editors.get(name)!;
    const former = structuredClone(editor.program.resources);
    this.#stack.stack = name;
    await this.#estate.liveIn(this.#edits);
    this.#step = editor.replenish();
    if (this.#step.length === 0) {
      this.#step = editor.edit(this.#dice.pick([1, 1, 1, 2, 3]));
      if (name === "monitoring" && this.#dice.chance(0.1)) this.#step.push(...(await this.#estate.meddle(this.#dice)));
      this.#edits += this.#step.length;
      this.#count("edits", this.#step.length);
    }
    this.#options.onStep?.(this.#step, this.#stack.zabbix);

    const [forcesAtOnce, insists] = [this.#dice.chance(0.2), this.#dice.chance(0.7)];
    if (await this.#apply(editor, forcesAtOnce)) return true;
    if (!forcesAtOnce && insists && (await this.#apply(editor, true))) return true;
    editor.program.resources = former;
    this.#step.push("(taken back)");
    if (await this.#apply(editor, true)) return true;
    this.#fault(["  Neither the new program nor the old one can be applied."]);
    return false;
  }

  /** Previews the program, runs `up`, and judges what happened. Says whether the program is now applied. */
  async #apply({ program }: Editor, isForced: boolean): Promise<boolean> {
    const stack = this.#stack.program(program.source);
    stack.env.ZABBIX_FORCE = String(isForced);
    const before = this.#estate.now;
    const preview = await stack.pulumi(["preview"]);
    const leaving = stack.steps.filter(({ op }) => op === "delete").map(({ urn }) => urn);
    // Zabbix 7.0 does not delete what an action names, so there force does not lift that refusal.
    const refused = isForced ? (this.#options.version === "7.0" ? ["ACTION_CHANGED"] : []) : refusals;
    const isRefused = ({ report }: Outcome): boolean => report.some(({ effect }) => refused.includes(effect));
    const faults = section(
      "The preview wrote",
      preview.writes.map(({ method }) => method),
    );

    // A refusal must also hold for someone who skips the preview.
    const outcomes = preview.code === 0 ? await this.#up() : isRefused(preview) ? [await up(stack)] : [];
    const last = outcomes.at(-1) ?? preview;
    const isApplied = last.code === 0;
    // Zabbix itself keeps some objects that others use, and Pulumi asks about a deletion only during `up`.
    const wasKept = last !== preview && leaving.some((urn) => last.output.includes(`${urn}\nerror: `));
    if (isApplied && [preview, last].some(isRefused))
      faults.push("  It went ahead, though it should have been refused.");
    if (last.output.includes("a fault in pulumi-zabbix") || (!isApplied && !wasKept && !isRefused(preview))) {
      faults.push(
        ...section(last === preview ? "The preview failed" : "The preview passed, and up failed", errorsIn(last)),
      );
    }

    const wrote = outcomes.some(({ writes }) => writes.length > 0);
    const after = await (wrote && stack.stack === "monitoring" ? this.#estate.discover() : this.#estate.look());
    const gone = leaving
      .filter((urn) => !stack.state.has(urn))
      .map((urn) => deletionOf(this.#applied.get(urn.split("::").at(-1)!)!));
    const isOfDeletion = ({ effect, path }: { effect?: string; path: string }): boolean =>
      effect !== undefined &&
      gone.some(({ path: [root] }) => path === root!.field + (root!.key ? `[${JSON.stringify(root!.key)}]` : ""));
    const ofDeletions = outcomes.flatMap(({ report }) => report.filter(isOfDeletion));
    const told = preview.code === 0 ? [...preview.report, ...ofDeletions] : withoutRefused(last.report, refused);
    const { lines, warnings } = announcementOf(told);
    const evidence = { before, after, places: new Places(before, after) };
    const rows = judgeRows({ lines: [...lines, ...gone], warnings }, evidence);
    const losses = judgeLosses(warnings, evidence);
    faults.push(
      ...section("Changed without a word", rows.unannounced),
      ...section("Lost without a warning", losses.unannounced),
    );
    if (isApplied || wasKept)
      faults.push(...section("Announced, but it did not happen", [...rows.unfulfilled, ...losses.unfulfilled]));

    for (const resource of program.resources) {
      if (isApplied || wasKept || !this.#applied.has(resource.pulumiName))
        this.#applied.set(resource.pulumiName, structuredClone(resource));
    }
    if (isApplied) {
      const next = await stack.pulumi(["preview", "--expect-no-changes"]);
      if (next.code !== 0 || next.report.length > 0)
        faults.push(...section("The next preview is not clean", next.output.trim().split("\n")));
    }
    this.#count(isApplied ? (isForced ? "forced runs" : "runs") : "refused runs");
    this.#count("changed rows", rows.changed);
    for (const effect of new Set(warnings.map((it) => it.effect))) this.#count(effect);
    if (faults.length > 0) {
      const writes = outcomes.flatMap((it) => [
        ...it.writes.map(({ method }) => method),
        `(exit ${it.code ?? "by kill"})`,
      ]);
      const context = [
        ...section(
          "Announced",
          [...lines, ...gone, ...warnings].map(({ text }) => text),
        ),
        `  Writes${isForced ? ", forced" : ""}: ${writes.join(" ")}`,
      ];
      this.#fault([...faults, ...context]);
    }
    return isApplied;
  }

  async #up(): Promise<Outcome[]> {
    if (!this.#options.mishaps) return [await up(this.#stack)];
    const { outcomes, kills, lostReplies } = await upWithMishaps(
      this.#stack,
      new Dice(`${this.#options.seed} ${this.#edits}`),
    );
    this.#count("kills", kills);
    this.#count("lost replies", lostReplies);
    return outcomes;
  }

  #count(what: string, times = 1): void {
    this.tally[what] = (this.tally[what] ?? 0) + times;
  }

  #fault(lines: string[]): void {
    const { version, seed, mishaps, packageFolder, onFault } = this.#options;
    const flags = [
      `--zabbix ${version} --seed ${seed} --edits ${this.#edits}`,
      mishaps && "--mishaps",
      packageFolder && `--build ${packageFolder}`,
    ];
    const text = [
      `Fault; replay it with: make soak ARGS="${flags.filter(Boolean).join(" ")}"`,
      ...section("Edits", this.#step),
      ...lines,
    ].join("\n");
    this.faults.push(text);
    onFault?.(text);
  }
}

const errorsIn = ({ output }: Outcome): string[] => output.slice(output.indexOf("error: ")).trim().split("\n");

export async function witness(cluster: Cluster, options: Options): Promise<{ faults: string[]; tally: Tally }> {
  const zabbix = await startZabbix(cluster, options.version);
  const stack = new Stack(zabbix, { packageFolder: options.packageFolder });
  let daemon;
  try {
    await zabbix.sql(emptying);
    daemon = options.version === "7.0" ? await startDaemon(cluster, zabbix) : undefined;
    await moveIn(zabbix);
    const collector = daemon ? daemonCollector(daemon) : sqlCollector(zabbix);
    const run = new Witness(options, stack, new Estate(zabbix, await readSchema(zabbix), collector, options.seed));
    await run.run();
    return run;
  } finally {
    daemon?.stop();
    stack.remove();
    await zabbix.stop();
  }
}
