import { labelOf, type CompileContext } from "../../sdk/declare/declaration";
import { Refusal } from "../../sdk/core/refusal";
import { mask } from "../../sdk/core/secrecy";
import type { Login, Spec } from "../../sdk/core/spec";
import type { Tree } from "../../sdk/core/tree";
import { atLeast, newestVersion } from "../../sdk/core/version";
import { ApiError } from "../api/errors";
import type { Settings } from "../api/settings";
import { kindOf } from "../kinds";
import type { Difference } from "../diff/diff";
import type { Effect } from "../kind/effect";
import type { Kind } from "../kind/kind";
import { Activity } from "./activity";
import { Announcer, type Log } from "./announcer";
import { apply, remove, Unfinished } from "./apply";
import { assess, needsWrite, validate, type Finding, type Desired } from "./assess";
import { effectsOf, refuseGuarded, reportOnEffects } from "./effects";
import { explained, PartialFailure, secretsOf, type Form } from "./failure";
import { foreignChangesDigest } from "./foreignChanges";
import type { StateResource } from "./holders";
import { imported } from "./import";
import { open, seal, type Applied, type Outputs } from "./record";
import { isLeftToAnother, objectToDelete } from "./release";
import { ReportFile, reportOn, type Message } from "./report";
import { Run } from "./run";
import { survey } from "./survey";

/** What a program wants of one resource. */
export interface Request {
  kind: string;
  /** Absent while some part of it is unknown, at preview. */
  spec?: Spec;
  /** The values that the program marked as secret. */
  secrets: string[];
  adopt?: boolean;
  /** See `Session.declared`. */
  login?: Login;
}

/** What is known of a resource only at `check`. */
export interface CheckContext {
  urn?: string;
  /** The spec's name, which may be known before the spec. */
  name?: string;
  peers?: string[][];
  keySharers?: string[];
  /** The state has no such resource yet. */
  isNew: boolean;
  /** The `login` of the resource's last request. */
  formerLogin?: Login;
}

/** Check, diff, create, read, update and delete, for every kind, and for both the dynamic provider and the plugin. */
export class Lifecycle {
  readonly #contexts = new Map<string, CheckContext>();
  readonly #withStrays = new Set<string>();
  readonly #activity = new Activity();
  #run?: Promise<Run>;
  /** What tells which stack this is: the URN of a resource, if possible of one that the state has. */
  #urnInStack?: string;
  /** Set before `#run` resolves. */
  #announcer!: Announcer;

  constructor(
    readonly settings: () => Settings,
    readonly log: Log,
    /** The state of the stack that a URN belongs to. */
    readonly readState: (urn: string) => Promise<StateResource[]>,
  ) {}

  /** The connection to the server, made at the first need. */
  run(): Promise<Run> {
    this.#run ??= this.#start();
    return this.#run;
  }

  async check(request: Request, context: CheckContext): Promise<void> {
    const kind = kindOf(request.kind);
    const { spec } = request;
    const name = spec?.name ?? context.name;
    const run = await this.#connect(request.login, context.formerLogin);
    if (!context.isNew || !this.#urnInStack) this.#urnInStack = context.urn;
    if (name === undefined) return;
    this.#contexts.set(`${request.kind}/${name}`, context);
    run.declared(request.kind).set(name, spec);
    if (!spec) return;
    for (const other of kind.declaration.provides?.(spec) ?? []) run.provided.add(`${other.kind}/${other.name}`);
    const { since } = kind.declaration;
    if (!since || run.api.has(since)) for (const names of context.peers ?? []) run.reader(kind).readAhead(names);
    if (context.isNew) await this.#preview(run, kind, request, undefined);
    if (!kind.declaration.surveys) return;
    await validate(run, kind, { spec, memo: {}, keySharers: [] }).catch((error: unknown) => {
      throw explained(error, kind, request);
    });
    const report = await survey(run, kind, spec);
    if (report.lines.length > 0) this.#withStrays.add(name);
    await this.#announcer.publish(report, context.urn);
  }

  /** After `check`, the input that binds a saved plan to the server: see `foreignChangesDigest`. */
  async changedOnServer(request: Request, former: Form | undefined): Promise<string | undefined> {
    const run = await this.run();
    const kind = kindOf(request.kind);
    if (!former && !(request.adopt ?? run.settings.adopt)) return undefined;
    return foreignChangesDigest(run, kind, request, former);
  }

  /** Reports what differs, and says whether the resource needs an update. */
  async diff(outputs: Outputs, request: Request): Promise<{ changes: boolean; differences: Difference[] }> {
    const applied = open(outputs);
    const run = await this.#connect(request.login, applied.login);
    const kind = kindOf(request.kind);
    const finding = await this.#preview(run, kind, request, applied);
    const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);
    const hasNewLogin = request.login !== undefined && differs(request.login, applied.login);
    if (hasNewLogin) {
      const text = "The provider's own login changes. Every resource is updated to note it, with no write to Zabbix.";
      await this.#announcer.say({ severity: "info", text });
    }
    const hasStrays = kind.declaration.surveys !== undefined && this.#withStrays.has(finding.change.spec.name);
    const mayHaveNewOptions = !request.spec || differs(request.spec.options ?? {}, applied.spec.options ?? {});
    const needsRecord = finding.situation !== "recorded" || hasNewLogin || mayHaveNewOptions;
    const changes = needsWrite(finding) || needsRecord || hasStrays;
    return { changes, differences: [...finding.drift, ...finding.edits] };
  }

  /** Creates or updates. */
  async apply(request: Request, outputs?: Outputs): Promise<Outputs> {
    const kind = kindOf(request.kind);
    const old = outputs && open(outputs);
    const run = await this.#connect(request.login, old?.login);
    const outputsOf = (applied: Applied): Outputs => ({
      ...seal(request.kind, applied),
      ...Object.fromEntries(kind.declaration.secretOutputs?.map((name) => [name, applied.memo[name] ?? ""]) ?? []),
    });
    const desired = this.#desired(run, request, request.spec!);
    const attempt = async (): Promise<Applied> => {
      const finding = await assess(run, kind, desired, old, true);
      const secrets = secretsOf(kind, request, old);
      const tell = this.#teller(kind, desired.spec, secrets);
      if (finding.left && (await isLeftToAnother(run, kind, finding.left, tell))) finding.left = undefined;
      // The server may have changed since the preview.
      const effects = await effectsOf(run, kind, finding);
      await this.#review(run, kind, desired.spec, effects, secrets);
      return apply(run, kind, finding, request.secrets, old);
    };
    // Another stack may create the object in the same moment; a second look then finds it.
    const again = (error: unknown): Promise<Applied> =>
      error instanceof ApiError && /already exists/.test(error.detail) ? attempt() : Promise.reject(error);
    try {
      return outputsOf(await this.#activity.during(attempt().catch(again)));
    } catch (error) {
      // Pulumi starts nothing new after a failure, so this one waits until the others have had their turn.
      await this.#activity.untilIdle();
      const { problems } = explained(error, kind, request, old);
      throw error instanceof Unfinished
        ? new PartialFailure(problems, outputsOf(error.applied))
        : new Refusal(problems);
    }
  }

  /** A refresh shows drift and keeps the record, so that the next preview shows it again. */
  async refresh(outputs: Outputs): Promise<void> {
    const { spec, secrets } = open(outputs);
    await this.diff(outputs, { kind: outputs.kind, spec, secrets, adopt: true });
  }

  /** An existing object as arguments, and the outputs of a resource that has them. Nothing is written. */
  async import(kindName: string, context: CompileContext, urn?: string): Promise<{ args: Tree; outputs: Outputs }> {
    const { args, applied, warnings } = await imported(await this.run(), kindOf(kindName), context);
    for (const text of warnings) await this.log({ severity: "warning", text }, urn);
    return { args, outputs: seal(kindName, applied) };
  }

  async delete(outputs: Outputs, urn: string | undefined): Promise<void> {
    const kind = kindOf(outputs.kind);
    if (!kind.remove) return;
    const applied = open(outputs);
    const { spec, memo } = applied;
    const secrets = secretsOf(kind, applied);
    const run = await this.#connect(undefined, applied.login);
    this.#urnInStack = urn ?? this.#urnInStack;
    try {
      const live = await objectToDelete(run, kind, applied, urn, this.#teller(kind, spec, secrets, urn));
      if (live)
        await remove(run, kind, { spec, live, memo }, (effects) => this.#review(run, kind, spec, effects, secrets));
    } catch (error) {
      throw explained(error, kind, applied);
    }
  }

  /** Logs out, if the run has logged in. */
  async end(): Promise<void> {
    const run = await this.#run?.catch(() => undefined);
    await run?.api.logOut();
  }

  async #start(): Promise<Run> {
    const settings = this.settings();
    this.#announcer = new Announcer(this.log, new ReportFile(settings.report));
    const warn = (text: string): Promise<void> => this.#announcer.say({ severity: "warning", text });
    const run = await Run.start(settings, warn, async () => {
      if (!this.#urnInStack) throw new Refusal("Pulumi has not said which stack this is");
      return this.readState(this.#urnInStack);
    });
    if (!atLeast(newestVersion, run.api.version)) {
      const text = `Zabbix ${run.api.version} is newer than ${newestVersion}, the newest that this release knows. Read the preview with care.`;
      await warn(text);
    }
    return run;
  }

  async #connect(declared: Login | undefined, applied: Login | undefined): Promise<Run> {
    const run = await this.run();
    run.api.session.declared ??= declared;
    run.api.session.applied ??= applied;
    return run;
  }

  /** Refuses the effects that the settings do not allow, and announces the others. */
  async #review(run: Run, kind: Kind, spec: Spec, effects: Effect[], secrets: string[]): Promise<void> {
    const report = reportOnEffects(kind, spec, effects, secrets);
    await this.#announcer.publish({ lines: report.lines, messages: [] });
    refuseGuarded(effects, spec, run.settings);
    await this.#announcer.publish(report, this.#contexts.get(`${kind.declaration.kind}/${spec.name}`)?.urn);
  }

  #teller(kind: Kind, spec: Spec, secrets: string[], urn?: string): (message: Message) => Promise<void> {
    const label = labelOf(kind.declaration, spec.name);
    return ({ severity, text }) => this.#announcer.say({ severity, text: mask(`${label}: ${text}`, secrets) }, urn);
  }

  #desired(run: Run, { kind, adopt }: Request, spec: Spec): Desired {
    const context = this.#contexts.get(`${kind}/${spec.name}`);
    return {
      spec,
      adopt: adopt ?? run.settings.adopt,
      keySharers: context?.keySharers ?? [],
      isDeclared: context !== undefined,
    };
  }

  async #preview(run: Run, kind: Kind, request: Request, applied: Applied | undefined): Promise<Finding> {
    // While the new spec is unknown, drift can still be told from the old one.
    const spec = request.spec ?? applied!.spec;
    const context = this.#contexts.get(`${request.kind}/${spec.name}`);
    try {
      const finding = await this.#activity.during(assess(run, kind, this.#desired(run, request, spec), applied, false));
      const { situation, change, drift, edits } = finding;
      if (situation === "recorded" && !needsWrite(finding)) return finding;
      const warnings = context && request.spec ? await validate(run, kind, change) : [];

      const shown = { ...finding, drift: [...drift], edits: [...edits] };
      await kind.explain?.(shown, change, run);
      const hasDrifted = situation === "deleted" || drift.length > 0;
      const author =
        finding.evidence ??
        (hasDrifted ? await run.audit.lastChange(kind, applied!.id!, applied!.time, drift) : undefined);
      const secrets = secretsOf(kind, request, applied);
      const { messages, lines } = reportOn(kind, shown, secrets, author);
      const label = labelOf(kind.declaration, spec.name);
      for (const text of warnings) messages.push({ severity: "warning", text: mask(`${label}: ${text}`, secrets) });
      await this.#announcer.publish({ messages, lines }, context?.urn);
      if (context && request.spec) await this.#review(run, kind, spec, await effectsOf(run, kind, finding), secrets);
      return finding;
    } catch (error) {
      throw explained(error, kind, request, applied);
    }
  }
}
