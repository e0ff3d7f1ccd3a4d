// Judges one value by the type and the built-in checks of one schema. It changes nothing and runs no code of the user's.
import { isObject } from "../../support/dict.js";
import type { CheckHolder } from "../../zod/read/def.js";
import { isFile } from "../../zod/read/media-types.js";
import type { Node } from "../../zod/read/node.js";
import { isZod3 } from "../../zod/read/zod3/schemas.js";
import { perNode } from "../cache.js";

/** Says what is wrong, without the value itself, or nothing. */
export type Judge = (value: unknown) => string | undefined;

type Test = (value: unknown) => boolean;

const BUILT_IN = /^(?:(?:less|greater)_than|multiple_of|\w+_format|(?:min|max)_\w+|\w+_equals|mime_type)$/;

export const isBuiltIn = (check: CheckHolder): boolean => BUILT_IN.test(check._zod.def.check);

function listed(node: Node): [string, Test] {
  const values = new Set(node.values);
  return ["one of the listed values", (value) => values.has(value)];
}

const TYPES: Record<string, ((node: Node) => [expected: string, test: Test]) | undefined> = {
  string: () => ["a string", (value) => typeof value === "string"],
  number: () => ["a number", Number.isFinite],
  boolean: () => ["a boolean", (value) => typeof value === "boolean"],
  success: () => ["a boolean", (value) => typeof value === "boolean"],
  bigint: () => ["a bigint", (value) => typeof value === "bigint"],
  date: () => ["a valid Date", (value) => value instanceof Date && !Number.isNaN(value.getTime())],
  null: () => ["null", (value) => value === null],
  undefined: () => ["absent", (value) => value === undefined],
  void: () => ["absent", (value) => value === undefined],
  never: () => ["absent", () => false],
  file: () => ["a File", (value) => value instanceof Blob],
  array: () => ["an array", Array.isArray],
  tuple: () => ["an array", Array.isArray],
  object: () => ["an object", isObject],
  record: () => ["an object", isObject],
  enum: listed,
  literal: listed,
  template_literal: ({ internals }) => [
    "a string that fits its template",
    (value) => typeof value === "string" && internals?.pattern?.test(value) !== false,
  ],
};

function zod4Judge({ _zod }: CheckHolder): Judge {
  const fault = `fails its ${_zod.def.format ?? _zod.def.check} check`;
  return (value) => {
    const issues: unknown[] = [];
    _zod.check?.({ value, issues });
    return issues.length > 0 ? fault : undefined;
  };
}

/** Zod 3's checks cannot be run one by one. A list's are done here, since parsing it would parse its items. */
function zod3Judge(node: Node): Judge {
  const { source, checks } = node;
  if (node.kind !== "array" && isZod3(source)) {
    return (value) => (source.safeParse(value).success ? undefined : "fails one of its checks");
  }
  return (value) => {
    const { length } = value as unknown[];
    const failed = checks.find(({ _zod: { def } }) => {
      return length < (def.minimum ?? def.length ?? 0) || length > (def.maximum ?? def.length ?? length);
    });
    return failed && `fails its ${failed._zod.def.check} check`;
  };
}

export const judgeOf = perNode((node): Judge => {
  const [expected, test] = TYPES[isFile(node) ? "file" : node.kind]?.(node) ?? ["", () => true];
  const checks = node.checks.filter(isBuiltIn);
  const judges = node.internals || checks.length === 0 ? checks.map(zod4Judge) : [zod3Judge(node)];
  return (value) => {
    if (!test(value)) return value === undefined ? "is missing" : `must be ${expected}`;
    for (const judge of judges) {
      const fault = judge(value);
      if (fault) return fault;
    }
    return undefined;
  };
});
