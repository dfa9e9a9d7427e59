import { labelOf } from "../../sdk/declare/declaration";
import { problemsOf, Refusal } from "../../sdk/core/refusal";
import { credentialsIn, mask } from "../../sdk/core/secrecy";
import type { Spec } from "../../sdk/core/spec";
import { inert } from "../../sdk/core/text";
import type { Kind } from "../kind/kind";
import type { Outputs } from "./record";

/** One form of an object, as the program wants it or as it was applied. */
export interface Form {
  spec?: Spec;
  /** The values that the program marked as secret. */
  secrets: string[];
}

/** A failed create or update that leaves an object, or a note on one, for the state to keep. */
export class PartialFailure extends Refusal {
  constructor(
    problems: string[],
    readonly outputs: Outputs,
  ) {
    super(problems);
  }
}

/** A shorter credential may be an ordinary word, and hiding that everywhere would garble a message. */
const shortestHidden = 8;

/** What must not be shown: all that was marked secret, now or before, and the credentials. */
export function secretsOf(kind: Kind, form: Form, former?: Form): string[] {
  const bodies = [form.spec, former?.spec].flatMap((spec) => (spec ? [spec.body] : []));
  const credentials = bodies.flatMap((body) => credentialsIn(body, kind.declaration.shape(body)));
  return [...form.secrets, ...(former?.secrets ?? []), ...credentials.filter((text) => text.length >= shortestHidden)];
}

/** Any failure as a refusal that names the object and holds no secret, though Zabbix may have echoed one. */
export function explained(error: unknown, kind: Kind, form: Form, former?: Form): Refusal {
  const label = labelOf(kind.declaration, (form.spec ?? former!.spec!).name);
  const secrets = secretsOf(kind, form, former);
  const problems =
    error instanceof Refusal ? problemsOf(error) : [`a fault in pulumi-zabbix: ${(error as Error).stack}`];
  return new Refusal(problems.map((problem) => inert(mask(`${label}: ${problem}`, secrets))));
}
