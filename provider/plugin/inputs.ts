import { specOf, type Declaration } from "../../sdk/declare/declaration";
import { settingText } from "../../sdk/model/configuration";
import { Refusal } from "../../sdk/core/refusal";
import { unknown } from "../../sdk/resources/runtime/internals";
import { unpack, type Wire } from "../../sdk/resources/runtime/wire";
import { credentialsIn, mask } from "../../sdk/core/secrecy";
import type { Shape } from "../../sdk/core/shape";
import type { Login, Spec } from "../../sdk/core/spec";
import { snakeCase } from "../../sdk/core/text";
import { omit, textOf, type Tree } from "../../sdk/core/tree";
import { kindOf } from "../kinds";
import type { Request } from "../lifecycle/lifecycle";
import { asSecret, concealed, opened, type Opened } from "./values";

export type Configured = (name: string) => string;

/** An input that Pulumi does not show. It tells a resource without arguments from one that is not in the state. */
export const checked = "__checked";

/** The input that `check` adds for a saved plan to bind; see `foreignChangesDigest`. */
export const changedOnServer = "changedOnServer";

/** The inputs that say what the object is. */
export const argumentsIn = (marked: Tree): Opened => opened(omit(marked, "adopt", checked, changedOnServer));

/** A URN ends in `…$zabbix:index:<Kind>::<Pulumi name>`. */
export function partsOf(urn: string): { kind: string; pulumiName: string } {
  const [, , type, ...name] = urn.split("::");
  return { kind: type!.split(":").at(-1)!, pulumiName: name.join("::") };
}

const inExportSpelling = (shape: Shape): Shape => ({
  ...shape,
  field: (name, entry) => inExportSpelling(shape.field(snakeCase(name), entry)),
});

/** What a program gives to one resource: its arguments or, for the child of a component, a packed spec. */
export class Inputs {
  readonly declaration: Declaration;
  readonly request: Request;
  readonly args: Tree;
  readonly #pulumiName: string;

  /** Throws a `Refusal` for arguments that are not valid. */
  constructor(
    urn: string,
    readonly marked: Tree,
    configured: Configured,
  ) {
    const { kind, pulumiName } = partsOf(urn);
    const { plain: args, secrets, isKnown } = argumentsIn(marked);
    const { adopt } = opened({ adopt: marked.adopt }).plain;
    this.declaration = kindOf(kind).declaration;
    this.args = args;
    this.#pulumiName = pulumiName;
    const mayAdopt = adopt === true || adopt === unknown;
    this.request = { kind, secrets, adopt: adopt === undefined ? undefined : mayAdopt };
    try {
      const context = { name: pulumiName, uuidNamespace: settingText("uuidNamespace", configured) };
      if (this.isPacked) Object.assign(this.request, unpack(args as unknown as Wire));
      else if (isKnown) this.request.spec = specOf(this.declaration, args, context);
    } catch (error) {
      throw error instanceof Refusal ? new Refusal(error.problems.map((it) => mask(it, secrets))) : error;
    }
    this.request.login = this.request.spec && this.#login(this.request.spec, configured);
  }

  get isPacked(): boolean {
    return typeof this.args.spec === "string";
  }

  /** The output `name`, as the TypeScript classes have it; `unknown` while it is. */
  get name(): string {
    const { singleton, noun, namedBy = "name" } = this.declaration;
    if (this.isPacked) return this.request.spec!.name;
    return singleton ? noun : textOf(this.args[namedBy]) || this.#pulumiName;
  }

  /** The spec's name, which may be known before the spec. */
  get specName(): string | undefined {
    if (this.request.spec) return this.request.spec.name;
    return this.declaration.qualifiedName || this.name === unknown ? undefined : this.name;
  }

  /** The name as an output, and as the id, which Pulumi cannot keep secret. */
  get identity(): { id: string; name: Tree[string] } {
    const { secrets } = this.request;
    const name = mask(this.name, secrets) === this.name ? this.name : asSecret(this.name);
    return { id: mask(this.specName ?? this.name, secrets), name };
  }

  /** The inputs with every credential marked as secret, whether or not the program did that. */
  get guarded(): Tree {
    const marked = { ...this.marked, [checked]: true };
    if (this.isPacked) return marked;
    const { shape, section } = this.declaration;
    const { body } = this.request.spec ?? {};
    // While the spec is unknown, the arguments have to tell by themselves.
    const argumentShape = section ? inExportSpelling(shape(body ?? {})) : shape(this.args);
    const credentials = [...credentialsIn(this.args, argumentShape), ...(body ? credentialsIn(body, shape(body)) : [])];
    return concealed(marked, credentials);
  }

  #login(spec: Spec, configured: Configured): Login | undefined {
    const user = settingText("token", configured) ? undefined : settingText("user", configured);
    return user && (this.declaration.singleton || spec.name === user)
      ? this.declaration.login?.(spec, user)
      : undefined;
  }
}
