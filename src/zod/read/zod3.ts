// Translates Zod 3's definitions into Zod 4's.
import { type Check, type Def, enumValues } from "./def.js";

export interface Zod3Check extends Pick<Check, "inclusive" | "position" | "local" | "offset" | "precision"> {
  kind: string;
  value?: unknown;
  regex?: RegExp;
  version?: string;
}

const format = (name: string, more?: Partial<Check>): Check => ({ check: "string_format", format: name, ...more });

const overwrite = ({ kind }: Zod3Check): Check => ({ check: "overwrite", tx: `text => text.${kind}()` });

const CHECKS: Record<string, ((check: Zod3Check) => Check | Check[]) | undefined> = {
  min: ({ value, inclusive = true }) => ({ check: "greater_than", value, inclusive }),
  max: ({ value, inclusive = true }) => ({ check: "less_than", value, inclusive }),
  int: () => ({ check: "number_format", format: "safeint" }),
  multipleOf: ({ value }) => ({ check: "multiple_of", value }),
  finite: () => [],
  minLength: ({ value }) => ({ check: "min_length", minimum: value as number }),
  maxLength: ({ value }) => ({ check: "max_length", maximum: value as number }),
  length: ({ value }) => ({ check: "length_equals", length: value as number }),
  trim: overwrite,
  toLowerCase: overwrite,
  toUpperCase: overwrite,
  regex: (check) => format("regex", { pattern: check.regex }),
  includes: ({ value, position }) => format("includes", { includes: value as string, position }),
  startsWith: ({ value }) => format("starts_with", { prefix: value as string }),
  endsWith: ({ value }) => format("ends_with", { suffix: value as string }),
};

/** Translates one Zod 3 check. A kind that `CHECKS` does not list is a string format, such as `email`. */
function fromZod3Check(check: Zod3Check): Check | Check[] {
  return CHECKS[check.kind]?.(check) ?? format(check.kind);
}

type Length = { value: number } | null;

/** The parts of Zod 3's definitions that we read. */
interface Zod3Def extends Pick<Def, "coerce" | "innerType" | "getter" | "items" | "rest" | "discriminator"> {
  typeName: string;
  description?: string;
  openapi?: { _internal?: object; metadata?: object };
  checks?: Zod3Check[];
  type?: unknown;
  schema?: unknown;
  shape(): Record<string, unknown>;
  unknownKeys?: string;
  catchall?: unknown;
  options?: unknown[];
  minLength?: Length;
  maxLength?: Length;
  exactLength?: Length;
  value?: unknown;
  values?: Record<string, unknown>;
  defaultValue(): unknown;
  effect: {
    type: string;
    transform?: { length: number };
    refinement?(value: unknown, context: { addIssue(issue: unknown): void; path: [] }): unknown;
  };
}

export interface Zod3Schema {
  _def: Zod3Def;
  safeParse(value: unknown): { success: boolean };
}

export function isZod3(value: unknown): value is Zod3Schema {
  return typeof (value as Partial<Zod3Schema> | undefined)?._def?.typeName === "string";
}

/** Returns a Zod 3 schema's description, and the metadata that `.openapi()` of zod-to-openapi 7 has added. */
export function metadataOfZod3({ _def: { description, openapi } }: Zod3Schema): Record<string, unknown> | undefined {
  const added = openapi && { ...openapi.metadata, _internal: openapi._internal ?? {} };
  return description === undefined ? added : { description, ...added };
}

type Adapter = (def: Zod3Def, make: (def: Def) => unknown) => Def;

const checksOf = (checks: Zod3Check[] = [], renamed = (check: Zod3Check) => check): Def["checks"] =>
  checks.flatMap((zod3) => [fromZod3Check(renamed(zod3))].flat().map((def) => ({ _zod: { def: { ...def, zod3 } } })));

/**
 * Returns a test for one Zod 3 check. Zod 3 cannot run a single check, so the test parses the value with a copy of the
 * schema that has only this check.
 */
export function zod3Test({ zod3, minimum, maximum, length }: Check, source: object): (value: unknown) => boolean {
  const { _def: def, constructor: Schema } = source as Zod3Schema & { constructor: new (def: object) => Zod3Schema };
  if (def.typeName === "ZodArray") {
    // An array's length is compared directly, because parsing the array would also parse its items.
    const [least, most] = [minimum ?? length ?? 0, maximum ?? length ?? Number.POSITIVE_INFINITY];
    return (value) => (value as unknown[]).length >= least && (value as unknown[]).length <= most;
  }
  // The check gets a fixed message, so that Zod does not call the user's error map.
  const copy = new Schema({ ...def, coerce: false, checks: [{ ...zod3, message: "Invalid" }] });
  return (value) => copy.safeParse(value).success;
}

const isType = (schema: unknown, typeName: string): boolean => isZod3(schema) && schema._def.typeName === typeName;

const UNKNOWN_KEYS: Record<string, string | undefined> = { strict: "never", passthrough: "unknown" };

const EFFECTS: Record<string, Adapter | undefined> = {
  // `z.custom` and `z.instanceof` are refinements of `z.any()`.
  refinement: ({ schema }) =>
    isType(schema, "ZodAny")
      ? { type: "custom" }
      : { type: "alias", innerType: schema, checks: [{ _zod: { def: { check: "custom" } } }] },
  transform: ({ schema, effect }, make) => ({
    type: "pipe",
    in: schema,
    out: make({ type: "transform", transform: effect.transform }),
  }),
  preprocess: ({ schema }, make) => ({ type: "pipe", in: make({ type: "transform" }), out: schema }),
};

/** The translators for the kinds of schema whose definition differs from Zod 4's in more than its name. */
const ADAPTERS: Record<string, Adapter | undefined> = {
  ZodArray: ({ type, minLength, maxLength, exactLength }) => {
    const lengths = Object.entries({ minLength, maxLength, length: exactLength });
    const checks = lengths.flatMap(([kind, length]) => (length ? [{ kind, value: length.value }] : []));
    return { type: "array", element: type, checks: checksOf(checks) };
  },
  ZodString: ({ checks = [], coerce }) => ({
    type: "string",
    coerce,
    checks: checksOf(checks, (check) =>
      /^m(in|ax)$/.test(check.kind) ? { ...check, kind: `${check.kind}Length` } : check,
    ),
  }),
  ZodObject: (def, make) => {
    const others = UNKNOWN_KEYS[def.unknownKeys ?? ""];
    let shape: Record<string, unknown> | undefined;
    return {
      type: "object",
      get shape() {
        shape ??= def.shape();
        return shape;
      },
      catchall: isType(def.catchall, "ZodNever") ? others && make({ type: others }) : def.catchall,
    };
  },
  ZodDiscriminatedUnion: ({ options, discriminator }) => ({ type: "union", options, discriminator }),
  ZodRecord: (def) => ({ ...(def as object), type: "record", partial: true }),
  ZodLiteral: ({ value }) => ({ type: "literal", values: [value] }),
  ZodEnum: ({ values = {} }) => ({ type: "enum", values: Object.values(values) }),
  ZodNativeEnum: ({ values = {} }) => ({ type: "enum", values: enumValues(values), entries: values }),
  // Zod 3 parses its default, as Zod 4's `prefault` does.
  ZodDefault: (def) => ({
    type: "prefault",
    innerType: def.innerType,
    defaultSource: def.defaultValue,
    get defaultValue() {
      return def.defaultValue();
    },
  }),
  ZodEffects: (def, make) => EFFECTS[def.effect.type]?.(def, make) ?? { type: def.effect.type },
  ZodBranded: ({ type }) => ({ type: "alias", innerType: type }),
  ZodPromise: ({ type }) => ({ type: "promise", innerType: type }),
  ZodPipeline: (def) => ({ ...(def as object), type: "pipe" }),
};

/** Translates a Zod 3 schema's definition into Zod 4's. `make` creates any child schema that the result needs. */
export function fromZod3({ _def: def }: Zod3Schema, make: (def: Def) => unknown): Def {
  const type = def.typeName.replace(/^Zod/, "").toLowerCase();
  return ADAPTERS[def.typeName]?.(def, make) ?? { ...(def as object), type, checks: checksOf(def.checks) };
}

/**
 * Returns an object in a schema's definition that all copies of the schema share, such as its `shape` function. Zod 3's
 * `.describe()` makes a copy with no link to the original, so this shared object is the only way to find the original.
 */
export function sharedPart({ _def: def }: Zod3Schema): unknown {
  return (
    def.shape ??
    def.effect ??
    Object.values(def).find((value) => typeof value === "object" && value !== null) ??
    def.getter
  );
}

export function differsOnlyInMetadata(a: Zod3Schema, b: Zod3Schema): boolean {
  const keys = Object.keys({ ...a._def, ...b._def }) as (keyof Zod3Def)[];
  return keys.every((key) => key === "description" || key === "openapi" || a._def[key] === b._def[key]);
}
