// Turns what was read from an app into the paths of one render.
import type { APISpec, PathOptions } from "../core/spec.js";
import type { Describing } from "../http/mark.js";
import { reasonPhrase } from "../openapi/status.js";
import { methodsOf } from "../openapi/structure.js";
import { releaseOf } from "../openapi/version.js";
import { type Finding, warning } from "../support/diagnostics.js";
import { extend } from "../support/dict.js";
import { Reader } from "../zod/read/node.js";
import { Catchers } from "./catchers.js";
import { chooseStop, type Documented, noteStrays, undocumented } from "./choice.js";
import { endpointsOf, nameOf, type Stop } from "./endpoints.js";
import type { Note } from "./notes.js";
import { type Claim, numberOperationIds } from "./operation-ids.js";
import { withPathParameters } from "./parameters/operation.js";
import { missingParameters, wildcardNote } from "./parameters/variables.js";
import { keysOf, type PathTable } from "./path-table.js";
import { sharedIn } from "./shared-components.js";
import type { Step } from "./steps.js";
import type { View } from "./views.js";

export class Listing {
  readonly #spec: APISpec;
  readonly #methods: readonly string[];
  readonly #table: PathTable;
  readonly #note: Note;
  readonly #shared: Describing["shared"];
  readonly #reader = new Reader();
  readonly #claims: Claim[] = [];

  constructor(spec: APISpec, table: PathTable, note: Note) {
    this.#spec = spec;
    this.#methods = methodsOf(releaseOf(spec.openapiVersion));
    this.#table = table;
    this.#note = note;
    this.#shared = sharedIn(spec);
  }

  /** Adds what the spec does not hold yet: the other paths and methods of a handler, and the path's parameters. */
  addView({ text, operations, common, options }: View, steps: readonly Step[]): void {
    // A handler of every method is documented for those that the user describes, if any.
    const endpoints = endpointsOf(steps, operations.size > 0 ? [...operations.keys()] : this.#methods);
    for (const { method, stops } of endpoints) {
      const [stop] = stops;
      const entry = this.#table.entryFor(stop.template);
      entry.found ??= { ...(entry.given ? {} : options), operations: {} };
      const operation = { ...(operations.get(method) ?? common) };
      operation.responses ??= { default: { description: reasonPhrase("default") } };
      if (this.#admits(method, stop)) {
        this.#table.add(entry, method, operation);
        this.#claims.push({ operation });
      }
      const parameters = (entry.found.parameters ?? []) as unknown[];
      entry.found.parameters = [...parameters, ...missingParameters(stop.template, entry, method, this.#spec)];
    }
    for (const method of operations.keys()) {
      // The frameworks answer HEAD and OPTIONS by themselves.
      if (["head", "options"].includes(method) || endpoints.some((each) => each.method === method)) continue;
      const message = `The app does not send ${method.toUpperCase()} to this view. Remove the operation, or add a route.`;
      this.#note(warning("unserved-method", message), text, ...keysOf(method));
    }
  }

  addRoutes(steps: readonly Step[]): void {
    const endpoints = endpointsOf(steps, this.#methods);
    const catchers = new Catchers(endpoints);
    const covered = new Set<Step>();
    const plain = new Set<Step>();
    for (const endpoint of endpoints) {
      const { method, stops } = endpoint;
      const stop = chooseStop(endpoint, this.#note);
      if (stop && this.#admits(method, stop)) this.#addRoute(method, stop, catchers.before(method, stop));
      const isCovered = stops.some(({ route }) => route) || this.#table.has(stops[0].template, method);
      for (const { step } of stops) (isCovered ? covered : plain).add(step);
    }
    for (const step of plain) if (!covered.has(step)) this.#note(undocumented(step));
    noteStrays(steps, endpoints, this.#note);
  }

  pairs(): [string, PathOptions][] {
    numberOperationIds(this.#claims, this.#table.givenOperations());
    return this.#table.pairs();
  }

  #addRoute(method: string, stop: Documented, catcher: Stop | undefined): void {
    const entry = this.#table.entryFor(stop.template);
    const report = (finding: Finding): void => this.#note(finding, entry.text, ...keysOf(method));
    if (catcher) {
      const message = `${nameOf(catcher.step)} comes first and takes the requests of ${nameOf(stop.step)}. Swap them.`;
      report(warning("shadowed-route", message));
    }
    const document = { spec: this.#spec, reader: this.#reader, shared: this.#shared, report };
    const { fields, parameters: listed, requestBody, responses } = stop.route.describe(document);
    const all = withPathParameters(listed, stop, entry, document);
    const operation = extend(fields, { parameters: all.length > 0 ? all : undefined, requestBody, responses });
    this.#table.add(entry, method, operation, stop.route);
    this.#claims.push({ operation, source: stop.route, report });
  }

  /** Is there room for this operation? What there is to say of that is reported. */
  #admits(method: string, { step, template, route }: Stop): boolean {
    const { openapiVersion } = this.#spec;
    const leaveOut = (reason: string): string => `${nameOf(step)} is left out, since ${reason}, or hide the route.`;
    if (!this.#methods.includes(method) && releaseOf(openapiVersion) < 3.2) {
      const reason = `OpenAPI ${openapiVersion} lacks that method. Raise openapiVersion to 3.2`;
      this.#note(warning("unsupported-method", leaveOut(reason)));
      return false;
    }
    const entry = this.#table.entryFor(template);
    for (const [index, { isWildcard }] of template.variables.entries()) {
      if (isWildcard) this.#note(wildcardNote(entry.names[index] as string), entry.text);
    }
    const rival = entry.routes.get(method);
    if (rival && rival !== route) {
      const reason = `another route has ${entry.text}, and OpenAPI cannot tell the two apart. Merge them`;
      this.#note(warning("shadowed-route", leaveOut(reason)));
    }
    return !this.#table.has(template, method);
  }
}
