// Turns the official schemas into checks. A general validator would be most of this package's install, take longer to
// start than to validate, and list the faults of every alternative where one is meant.
import type { Dict } from "../../support/dict.js";
import { localPath, valueAt } from "../../support/pointer.js";
import type { Check } from "./fault.js";
import { KEYWORDS } from "./keywords.js";

/** Gives the check for the schema at a URI, which is relative to the first of these files. */
export function compileSchemas(files: Dict[]): (uri: string) => Check {
  const addressOf = (file: Dict): string => String(file.$id ?? file.id).replace(/#$/, "");
  const compiled = new Map<string, Check>();

  function compileAt(uri: string, base: string): Check {
    const { href, hash } = new URL(uri, base);
    const address = href.replace(/#.*/, "");
    const file = files.find((each) => addressOf(each) === address);
    const check = compiled.get(href) ?? compile(valueAt(file, localPath(hash) ?? []), address);
    compiled.set(href, check);
    return check;
  }

  /** On first use, since schemas refer to themselves. */
  function lazily(uri: string, base: string): Check {
    let check: Check | undefined;
    return (place, faults, seen) => {
      check ??= compileAt(uri, base);
      check(place, faults, seen);
    };
  }

  function compile(source: unknown, base: string): Check {
    if (source === true) return () => {};
    if (source === false) return (place, faults) => faults.push({ keyword: "false", place });
    // It stands for a Schema Object inside another, which has a check of its own.
    const schema: Dict = (source as Dict).$dynamicRef ? { type: ["object", "boolean"] } : (source as Dict);
    const checks = Object.entries(KEYWORDS)
      .filter(([name]) => name in schema)
      .map(([name, make]) => make(schema[name] as never, schema, (inner) => compile(inner, base)));
    if ("$ref" in schema) checks.unshift(lazily(String(schema.$ref), base));
    const isClosed = "unevaluatedProperties" in schema;
    if (checks.length === 1 && !isClosed) return checks[0] as Check;
    return (place, faults, outer) => {
      const seen = isClosed ? new Set<string>() : outer;
      for (const check of checks) check(place, faults, seen);
    };
  }

  const base = addressOf(files[0] as Dict);
  return (uri) => lazily(uri, base);
}
