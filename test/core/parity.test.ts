import { describe, expect, it } from "vitest";
import { APISpec, APISpecError, ZodPlugin } from "zod-apispec";
import sequences from "./apispec-parity.json";

describe.each([
  ["no plugin", () => []],
  ["ZodPlugin", () => [new ZodPlugin()]],
])("with %s, the result is that of Python's apispec 6.7.0", (_, plugins) => {
  it.each(sequences)("$name ($openapiVersion)", ({ openapiVersion, options, calls, document, throws }) => {
    const spec = new APISpec({ title: "Ferries", version: "1.0.0", openapiVersion, plugins: plugins(), ...options });
    const play = () => {
      for (const [method, ...args] of calls) (method in spec ? spec : spec.components)[method](...args);
      return spec.toDict();
    };
    if (throws)
      expect(play).toThrow(
        expect.toSatisfy((error) => error instanceof APISpecError && error.constructor.name === throws),
      );
    else expect(play()).toStrictEqual(document);
  });
});
