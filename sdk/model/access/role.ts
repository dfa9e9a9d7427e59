import { z } from "zod";
import { conditional } from "../../declare/conditional";
import { declare } from "../../declare/declaration";
import { forcible, name, ref, words, yesNo } from "../../declare/fields";
import { strictSet } from "./fields";

const access = z.strictObject({
  /** Whether all but the exceptions are allowed, those of later Zabbix releases included. */
  defaultAccess: yesNo().default("YES"),
  /** The exceptions: denied while `defaultAccess` is on, and the only ones allowed while it is off. */
  except: strictSet(z.string().min(1)).meta({ noun: "exception" }).default([]),
});

const listed = { only: { mode: ["CUSTOM"] } };

const services = (mode: "ALL" | "CUSTOM") =>
  conditional({
    /** `CUSTOM` means those of `list` and those with `tag`, and so none without either. */
    mode: words({ CUSTOM: 0, ALL: 1 }).default(mode),
    /** These services, with their children. */
    list: strictSet(ref("Service"))
      .meta({ ...listed, wrap: "serviceid", noun: "service" })
      .default([]),
    /** The services that have this tag, with their children. */
    tag: z.string().meta(listed).default(""),
    /** The value that the tag must have. Default: any. */
    value: z.string().meta(listed).default(""),
  }).refine(({ tag, value }) => tag || !value, "needs a tag to go with its value");

const allowed = { only: { access: ["YES"] } };

const api = conditional({
  /** Whether the API may be used at all. */
  access: yesNo().default("YES"),
  /** Whether `methods` are the denied ones, or the only ones allowed. */
  mode: words({ DENY: 0, ALLOW: 1 }).meta(allowed).default("DENY"),
  /** Methods and masks, such as `host.get`, `host.*` and `*.get`. */
  methods: strictSet(
    z.string().regex(/^(\*|(\*|[a-z]+)\.(\*|[a-z]+))$/, 'must be in lower case, as "host.get" or "*.get"'),
  )
    .meta({ ...allowed, noun: "method" })
    .default([]),
});

const types = { USER: 1, ADMIN: 2, SUPER_ADMIN: 3 };
export const roleTypes: Record<string, number> = types;

export const role = declare({
  kind: "Role",
  noun: "role",
  args: z.strictObject({
    /** The name. Defaults to the Pulumi name. */
    name: name().optional(),
    /** The most that the role can allow. */
    type: words(types).default("USER"),
    /** Pages of the frontend, by the API's names such as `monitoring.maps`. Default: all that the type has. */
    ui: access
      .refine((ui) => ui.defaultAccess === "YES" || ui.except.length > 0, "must allow at least one page")
      .prefault({}),
    /** What users may do, by the API's names such as `close_problems`. Default: all that the type has. */
    actions: access.prefault({}),
    /** Frontend modules and widgets, by the id in their manifest such as `geomap`. Default: all. */
    modules: access.prefault({}),
    /** Access to the API. Default: every method that the type has. */
    api: api.prefault({}),
    /** The services that users may see. Default: `ALL`. */
    servicesRead: services("ALL").prefault({}),
    /** The services that users may change. Default: none. */
    servicesWrite: services("CUSTOM").prefault({}),
    ...forcible,
  }),
});
