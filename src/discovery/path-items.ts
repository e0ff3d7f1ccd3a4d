// Builds the path items that a framework plugin adds to a document. Each `route()`, and each handler that was passed to
// `spec.path({ view })`, gets an operation, unless the user has already described that operation with `spec.path`.
import type { APISpec, PathOptions } from "../core/spec.js";
import type { Route } from "../http/route.js";
import { keysOf, methodsOf, operationsOf, putOperation } from "../openapi/methods.js";
import type { SchemaObject } from "../openapi/schema-types.js";
import { reasonPhrase } from "../openapi/status.js";
import { shapeOf, variablesIn } from "../openapi/templates.js";
import { releaseOf } from "../openapi/version.js";
import { type Finding, info, warning } from "../support/diagnostics.js";
import { type Dict, extend, fill, isDict } from "../support/dict.js";
import { valueAt } from "../support/pointer.js";
import { UniqueNames } from "../support/unique-names.js";
import { Reader } from "../zod/read/node.js";
import type { OperationContext } from "./context.js";
import { operationOf } from "./operation.js";
import { type FoundOperation, numberOperationIds } from "./operation-ids.js";
import { defaultOperationId, defaultTags, type RoutesPluginOptions } from "./options.js";
import { constraintParameters, type DocumentPath, missingParameters, withPathParameters } from "./parameters.js";
import type { Template } from "./paths.js";
import {
  chainsOf,
  chooseRoute,
  type Handler,
  included,
  type Match,
  nameOf,
  type RouteMatch,
  reportLeftOut,
  reportPlain,
  routeInfo,
  shadowFinder,
} from "./routes.js";
import type { View } from "./views.js";

/**
 * Reports a diagnostic at the given keys under `paths`, such as "/pets" and "get". Pass no keys for a route that is
 * omitted from the document.
 */
export type ReportAt = (finding: Finding, ...keys: string[]) => void;

interface PathItem extends DocumentPath {
  /** The discovered part of the path item, in the form of options for `spec.path`. */
  found?: Dict & { operations: Dict };
  /** The route behind each discovered operation, keyed by method. */
  routes: Map<string, Route>;
}

export class FoundPaths {
  readonly #spec: APISpec;
  readonly #options: RoutesPluginOptions;
  readonly #report: ReportAt;
  /** The HTTP methods that have a Path Item field in this version of OpenAPI. */
  readonly #methods: readonly string[];
  /**
   * The path items, keyed by the path without its parameter names, such as `/pets/{}`. OpenAPI forbids paths that
   * differ only in those names, so all routes with the same key use the names of the first.
   */
  readonly #items = new Map<string, PathItem>();
  readonly #givenIds = new Set<unknown>();
  readonly #added: FoundOperation[] = [];
  readonly #sharedNames = new Map<string, string>();
  readonly #reader = new Reader();

  constructor(spec: APISpec, givenPaths: ReadonlyMap<string, unknown>, options: RoutesPluginOptions, report: ReportAt) {
    this.#spec = spec;
    this.#options = options;
    this.#report = report;
    this.#methods = methodsOf(releaseOf(spec.openapiVersion));
    for (const [text, item] of givenPaths) {
      const given = isDict(item) ? item : undefined;
      this.#items.set(shapeOf(text), { text, names: variablesIn(text), given, routes: new Map() });
      for (const [, { operationId }] of operationsOf(given ?? {})) this.#givenIds.add(operationId);
    }
  }

  /**
   * Completes the documentation of a handler that was passed to `spec.path({ view })`. That call stored only one path,
   * so this method adds the handler's other paths and methods, and the path parameters that are missing.
   */
  addView({ text, operations, common, options }: View, handlers: readonly Handler[]): void {
    // A handler for all methods is documented only for the methods that the user described, if there are any.
    const chains = chainsOf(handlers, operations.size > 0 ? [...operations.keys()] : this.#methods);
    for (const { method, matches } of chains) {
      const [match] = matches;
      const item = this.#itemAt(match.template);
      item.found ??= { ...(item.given ? {} : options), operations: {} };
      const operation = { ...(operations.get(method) ?? common) };
      operation.responses ??= { default: { description: reasonPhrase("default") } };
      if (this.#canAddOperation(method, match)) {
        putOperation(item.found.operations, method, operation);
        this.#added.push({ operation });
      }
      const lists = [item.given, item.found, operationAt(item, method)].map((owner) => owner?.parameters);
      const missing = missingParameters(match, item, lists, this.#spec);
      item.found.parameters = [...((item.found.parameters ?? []) as unknown[]), ...missing];
    }
    for (const method of operations.keys()) {
      // HEAD and OPTIONS need no route, because frameworks respond to them automatically.
      if (["head", "options"].includes(method) || chains.some((each) => each.method === method)) continue;
      const message = `The app does not send ${method.toUpperCase()} to this view. Remove the operation, or add a route.`;
      this.#report(warning("unserved-method", message), text, ...keysOf(method));
    }
  }

  /** Adds an operation for each `route()` among the handlers, and reports the handlers that stay undocumented. */
  addRoutes(all: readonly Handler[]): void {
    const { include } = this.#options;
    const everyChain = chainsOf(all, this.#methods);
    const findShadow = shadowFinder(everyChain);
    const [handlers, chains] = include ? included(all, everyChain, include) : [all, everyChain];
    const covered = new Set<number>();
    const plain: Handler[] = [];
    for (const chain of chains) {
      const { method, matches } = chain;
      const chosen = chooseRoute(chain, this.#report);
      if (chosen && this.#canAddOperation(method, chosen)) this.#addRoute(method, chosen, findShadow(method, chosen));
      if (matches.some(({ route }) => route) || operationAt(this.#items.get(matches[0].template.shape), method)) {
        for (const { order } of matches) covered.add(order);
      } else plain.push(...matches);
    }
    const uncovered = plain.filter(({ order }) => !covered.has(order));
    reportPlain(uncovered, handlers, this.#report);
    reportLeftOut(handlers, chains, this.#report);
  }

  /** Makes the operation ids unique, and returns the discovered paths in the form that `routesHelper` returns. */
  finish(): [string, PathOptions][] {
    numberOperationIds(this.#added, this.#givenIds);
    return [...this.#items.values()].flatMap(({ text, found }) => (found ? [[text, found as PathOptions]] : []));
  }

  #addRoute(method: string, match: RouteMatch, shadow: Match | undefined): void {
    const { route, template } = match;
    const item = this.#itemAt(template);
    const report = (finding: Finding): void => this.#report(finding, item.text, ...keysOf(method));
    if (lacksSuccess(route)) {
      const problem = `${method.toUpperCase()} ${item.text} declares no success response, so a client has no type for it`;
      report(info("no-success-response", `${problem}. Add one, such as 200: Pet or 204: z.void().`));
    }
    if (shadow) {
      const message = `${nameOf(shadow)} comes first and takes the requests of ${nameOf(match)}. Swap them.`;
      report(warning("shadowed-route", message));
    }
    const context = { spec: this.#spec, reader: this.#reader, share: this.#share, report };
    const own = operationOf(route, context);
    const defaults = this.#defaultsFor(method, match, own);
    // The defaults are merged twice: first to put their keys at the top of the operation, then to set their values.
    const operation = defaults ? extend(extend(defaults, own), defaults) : own;
    const listed = withPathParameters(own.parameters as unknown[], match, item, context);
    const parameters = [...listed, ...constraintParameters(listed, match, item, context)];
    operation.parameters = parameters.length > 0 ? parameters : undefined;
    item.found ??= { operations: {} };
    putOperation(item.found.operations, method, operation);
    item.routes.set(method, route);
    this.#added.push({ operation, route, report, hasDefaultId: own.operationId === undefined });
  }

  /** Returns the `tags` and `operationId` that the plugin's options supply for a route that lacks them. */
  #defaultsFor(method: string, { template, route }: RouteMatch, own: Dict): Dict | undefined {
    const about = routeInfo(method, template.text, route);
    const tags = own.tags === undefined ? defaultTags(this.#options, about) : undefined;
    const operationId = own.operationId === undefined ? defaultOperationId(this.#options, about) : undefined;
    return tags || operationId ? fill({}, { tags, operationId }) : undefined;
  }

  #itemAt({ shape, text, names }: Template): PathItem {
    const item = this.#items.get(shape) ?? { text, names, routes: new Map() };
    this.#items.set(shape, item);
    return item;
  }

  /**
   * Tests whether the operation can be added: the OpenAPI version must support the method, and the path must not have
   * that operation yet. Unsupported methods, conflicting routes and wildcards are reported.
   */
  #canAddOperation(method: string, match: Match): boolean {
    const { openapiVersion } = this.#spec;
    const leftOut = (reason: string): string => `${nameOf(match)} is left out, since ${reason}, or hide the route.`;
    if (!this.#methods.includes(method) && releaseOf(openapiVersion) < 3.2) {
      const reason = `OpenAPI ${openapiVersion} lacks that method. Raise openapiVersion to 3.2`;
      this.#report(warning("unsupported-method", leftOut(reason)));
      return false;
    }
    const item = this.#itemAt(match.template);
    for (const name of item.names.filter((_, index) => match.template.parameters[index]?.isWildcard)) {
      const message = `{${name}} is a wildcard. It also takes slashes, which an OpenAPI path parameter cannot hold.`;
      this.#report(info("wildcard", message), item.text);
    }
    const rival = item.routes.get(method);
    if (rival && rival !== match.route) {
      const advice = "Merge them, choose one with the plugin's `include`";
      const reason = `another route has ${item.text}, and OpenAPI cannot tell the two apart. ${advice}`;
      this.#report(warning("shadowed-route", leftOut(reason)));
    }
    return operationAt(item, method) === undefined;
  }

  /**
   * Registers a component that routes share, such as the 400 response, on its first use. Its name gets a number if the
   * user already has a component of that name.
   */
  readonly #share: OperationContext["share"] = (kind, wanted, component) => {
    const { components } = this.#spec;
    let name = this.#sharedNames.get(`${kind} ${wanted}`);
    if (name) return name;
    name = new UniqueNames((each) => components.has(kind, each)).take(wanted);
    components[kind as "schema"](name, component as SchemaObject, { lazy: true });
    this.#sharedNames.set(`${kind} ${wanted}`, name);
    return name;
  };
}

/**
 * Tests whether a route declares no success response. `default` counts as a success only if the route declares
 * responses itself, because a `default` that is inherited from a route group describes errors.
 */
function lacksSuccess({ declared: { responses, hasOwnResponses } }: Route): boolean {
  return !Object.keys(responses).some((status) => /^[123]/.test(status) || (status === "default" && hasOwnResponses));
}

function operationAt(item: PathItem | undefined, method: string): Dict | undefined {
  const keys = keysOf(method);
  return (valueAt(item?.given, keys) ?? valueAt(item?.found?.operations, keys)) as Dict | undefined;
}
