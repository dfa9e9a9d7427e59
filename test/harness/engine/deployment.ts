import type { Json } from "../relay.ts";
import type { EngineEvent, Pass, Saved } from "./messages.ts";
import { load } from "./program.ts";

const { DeleteRequest } = load("@pulumi/pulumi/proto/provider_pb");

/** A dynamic resource as the program registers it. */
export type Goal = Omit<Saved, "id" | "outputs" | "initErrors"> & { aliases: string[] };

/** Runs jobs in the order given, at most `width` at a time. */
function queue(width: number): <Result>(job: () => Promise<Result>) => Promise<Result> {
  const waiting: (() => void)[] = [];
  let free = width;
  return async (job) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await job();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}

/** What crosses to a provider and back is copied, and loses what is undefined. */
const copy = (value: Json): Json => JSON.parse(JSON.stringify(value));

/** The engine's side of one pass: which calls the provider gets, in what order, and what the state keeps of them. */
export class Deployment {
  hasFailed = false;
  readonly #pass: Pass;
  readonly #provider: Json;
  readonly #tell: (event: EngineEvent) => void;
  /** The resources of the state that the program has not registered so far. */
  readonly #unclaimed: Map<string, Saved>;
  readonly #failed = new Set<string>();
  readonly #running = new Set<Promise<unknown>>();
  readonly #oneByOne = queue(1);
  readonly #inParallel: ReturnType<typeof queue>;
  readonly #stop = Promise.withResolvers<void>();
  #isStopped = false;

  constructor(pass: Pass, provider: Json, tell: (event: EngineEvent) => void) {
    this.#pass = pass;
    this.#provider = provider;
    this.#tell = tell;
    this.#unclaimed = new Map(pass.state.map((saved) => [saved.urn, saved]));
    this.#inParallel = queue(pass.parallel);
  }

  /** Resolves at the failure after which nothing new is started. */
  get stopped(): Promise<void> {
    return this.#stop.promise;
  }

  fail(text: string, urn?: string): void {
    this.#tell({ text: `${urn ? `${urn}\n` : ""}error: ${text}\n` });
    this.hasFailed = true;
    if (urn) this.#failed.add(urn);
    if (urn && this.#pass.continuesOnError && !this.#pass.isPreview) return;
    this.#isStopped = true;
    this.#stop.resolve();
  }

  /** Waits for the calls that the provider is still working on. */
  async drain(): Promise<void> {
    while (this.#running.size > 0) await Promise.all(this.#running);
  }

  /** Gives the resource's id and outputs, which a preview may not know, or nothing when it failed or was skipped. */
  async register({ aliases, ...goal }: Goal): Promise<Partial<Saved> | undefined> {
    const { urn } = goal;
    if (goal.dependencies.some((other) => this.#failed.has(other))) return void this.#failed.add(urn);
    const old = [urn, ...aliases].map((name) => this.#unclaimed.get(name)).find(Boolean);
    if (old) this.#unclaimed.delete(old.urn);

    const plan = await this.#oneByOne(() => this.#attempt(urn, () => this.#plan(goal, old)));
    if (!plan) return undefined;
    const save = (result: Pick<Saved, "id" | "outputs" | "initErrors">): Saved => {
      const saved = copy({ ...goal, inputs: plan.inputs, ...result });
      if (this.#pass.isPreview) return saved;
      if (old && old.urn !== urn) this.#tell({ dropped: old.urn });
      this.#tell({ saved });
      return saved;
    };
    if (old && !plan.changes) return save({ id: old.id, outputs: old.outputs });

    this.#tell({ step: { op: old ? "update" : "create", urn } });
    if (this.#pass.isPreview) return { id: old?.id };
    const write = async (): Promise<Saved> => {
      try {
        const { id = old?.id, outs } = await (old
          ? this.#provider.update(old.id, copy(old.outputs), copy(plan.inputs))
          : this.#provider.create(copy(plan.inputs)));
        return save({ id, outputs: { ...outs, __provider: plan.inputs.__provider } });
      } catch (error) {
        const { id, properties, reasons } = error as Json;
        if (id) save({ id, outputs: properties, initErrors: reasons });
        throw error;
      }
    };
    return this.#inParallel(() => this.#attempt(urn, write));
  }

  async refresh(): Promise<void> {
    const read = async (saved: Saved): Promise<void> => {
      const { id, props } = await this.#provider.read(saved.id, copy(saved.outputs));
      Object.assign(saved, { id, outputs: props });
      if (!id) this.#unclaimed.delete(saved.urn);
      if (!this.#pass.isPreview) this.#tell(id ? { saved } : { dropped: saved.urn });
    };
    await Promise.all(
      this.#pass.state.map((saved) => this.#inParallel(() => this.#attempt(saved.urn, () => read(saved)))),
    );
  }

  /** Deletes what the program did not register, in rounds: each takes all that nothing left depends on. */
  async deleteUnclaimed(): Promise<void> {
    const remove = async ({ urn, id, outputs, retainOnDelete }: Saved): Promise<void> => {
      this.#tell({ step: { op: "delete", urn } });
      if (this.#pass.isPreview) return;
      // As Pulumi's host does it, which is how the provider learns the URN.
      const request = new DeleteRequest().setUrn(urn).setId(id);
      if (!retainOnDelete) await this.#provider.delete(request.getId(), copy(outputs));
      this.#tell({ dropped: urn });
    };
    for (;;) {
      const holders = this.#pass.state.filter(({ urn }) => this.#unclaimed.has(urn) || this.#failed.has(urn));
      const needed = new Set(holders.flatMap((saved) => saved.dependencies));
      const round = [...this.#unclaimed.values()].filter(({ urn }) => !needed.has(urn)).toReversed();
      if (round.length === 0) return;
      for (const { urn } of round) this.#unclaimed.delete(urn);
      await Promise.all(round.map((saved) => this.#inParallel(() => this.#attempt(saved.urn, () => remove(saved)))));
    }
  }

  async #plan(goal: Pick<Goal, "inputs">, old: Saved | undefined): Promise<{ inputs: Json; changes: boolean }> {
    const { inputs, failures = [] } = await this.#provider.check(copy(old?.inputs ?? {}), copy(goal.inputs));
    if (failures.length > 0) throw new Error(failures.map(({ reason }: Json) => reason).join("\nerror: "));
    if (!old) return { inputs, changes: true };
    const { changes } = await this.#provider.diff(old.id, copy(old.outputs), copy(inputs));
    return { inputs, changes: changes || Boolean(old.initErrors?.length) };
  }

  async #attempt<Result>(urn: string, job: () => Promise<Result>): Promise<Result | undefined> {
    if (this.#isStopped) return undefined;
    const running = job().catch((error: Error) => void this.fail(error.message, urn));
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }
}
