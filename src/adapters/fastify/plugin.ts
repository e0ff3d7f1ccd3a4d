import type { FastifyInstance, RouteOptions } from "fastify";
import {
  type AppRoute,
  type PathParameter,
  type PathParts,
  RoutesPlugin,
  type RoutesPluginOptions,
  routePath,
} from "../../adapter.js";
import type { Constraint } from "../../discovery/routes.js";
import { mayBeWrapper } from "../../discovery/wrappers.js";
import { guardsIn } from "../../http/definition.js";
import { routeOf } from "../../http/route.js";
import { isDict } from "../../support/dict.js";
import { APISpecError } from "../../support/errors.js";
import { LOAD } from "../../support/symbols.js";
import { DROPPED_CHECK, type hooksOf } from "./hooks.js";
import { MISPLACED_AUTH, OWN_HOOKS } from "./route.js";

/**
 * The members of a Fastify instance that the plugin uses. `FastifyInstance` is not used here, because that type differs
 * with each server, logger and type provider.
 */
interface App {
  addHook(name: never, hook: never): unknown;
  hasConstraintStrategy(name: string): boolean;
  printRoutes(options: { commonPrefix: boolean }): string;
  ready(): PromiseLike<unknown>;
  readonly supportedMethods: string[];
}

type Hooks = ReturnType<typeof hooksOf>;

type Options = RouteOptions & { isGeneratedHeadRoute?: boolean; auth?: unknown; [OWN_HOOKS]?: Hooks };

interface Added {
  /** A copy of the route's options, taken when the `onRoute` hook ran. */
  seen: Options;
  /** The original options object, which Fastify and later hooks may still change. */
  live: Options;
}

/**
 * Adds each `route()` of a Fastify 5 app to the document. Create the plugin before you add any route, and render the
 * document after `await app.ready()`.
 *
 * @example
 * const plugins = [new FastifyPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class FastifyPlugin extends RoutesPlugin {
  readonly #app: App;
  readonly #added: Added[] = [];
  /** An example of a route that was added before the plugin was created, for the warning about such routes. */
  readonly #missed: string | undefined;
  #isReady = false;
  /** Whether the router reads the version from `Accept-Version`. The first route with a version sets this field. */
  #readsAcceptVersion: boolean | undefined;

  /** @param app The Fastify app whose routes are documented. It must not have started yet. */
  constructor(app: App, options?: RoutesPluginOptions) {
    super(options);
    if (typeof app?.printRoutes !== "function") {
      throw new APISpecError("FastifyPlugin: pass an app, as in new FastifyPlugin(Fastify()).");
    }
    if (!app.supportedMethods) {
      throw new APISpecError("FastifyPlugin needs Fastify 5.0 or later. Run `npm install fastify@5`.");
    }
    this.#app = app;
    this.#missed = firstRouteOf(app);
    const hooks = app as Pick<FastifyInstance, "addHook">;
    try {
      hooks.addHook("onRoute", (options) => this.#add(options));
      hooks.addHook("onReady", async () => {
        this.#isReady = true;
      });
    } catch (cause) {
      throw new APISpecError(`FastifyPlugin: the app has started already. ${ORDER}`, { cause });
    }
  }

  #add(live: Options): void {
    if (guardsIn(live.auth).some(Boolean)) throw new APISpecError(`${live.method} ${live.url}: ${MISPLACED_AUTH}`);
    const hooks = markedIn(live)?.[OWN_HOOKS];
    if (hooks && dropsChecks(live, hooks)) throw new APISpecError(`${live.method} ${live.url}: ${DROPPED_CHECK}`);
    if (hooks) restorePreHandler(live, hooks);
    if (live.constraints?.version) this.#readsAcceptVersion ??= !hasOwnVersionStrategy(this.#app);
    this.#added.push({ seen: { ...live }, live });
  }

  /** @internal */
  async [LOAD](): Promise<void> {
    await this.#app.ready();
  }

  protected override *listRoutes(warn: (code: string, message: string) => void): Iterable<AppRoute> {
    if (this.#missed)
      warn("unread-routes", `Routes were added before FastifyPlugin, such as ${this.#missed}. ${ORDER}`);
    if (!this.#isReady) warn("unread-routes", NOT_READY);
    for (const [index, { seen, live }] of this.#added.entries()) {
      if (isGeneratedHead(seen, this.#added[index - 1]?.seen)) continue;
      // Under a prefix, Fastify registers the path "/" a second time with a trailing slash. The first URL is used.
      const url = live.url === `${seen.url}/` ? seen.url : live.url;
      const isAll = [seen.method].flat().length >= this.#app.supportedMethods.length;
      // `nextIndex`, which serves to detect a route that an earlier one makes unreachable, is omitted. Fastify has no
      // such routes: it picks the most specific route, and rejects duplicates.
      yield {
        method: isAll ? "all" : seen.method,
        path: routePath(url, parseFastify(url)),
        handlers: [markedIn(seen), seen.handler],
        constraint: constraintOf(live, this.#readsAcceptVersion !== false),
      };
    }
  }
}

/**
 * Returns a description of one route that the app already has, if there is any. `OPTIONS *` is ignored, because it is
 * the preflight route of @fastify/cors and not part of the API.
 */
function firstRouteOf(app: App): string | undefined {
  // Both forms of the route tree are searched. The form without `commonPrefix` has full paths, but it shows only one of
  // several wildcard routes.
  const trees = [false, true].map((commonPrefix) => app.printRoutes({ commonPrefix }));
  return /── (?!\* \(OPTIONS\)$)(.+ \([A-Z].*)/m.exec(trees.join("\n"))?.[1];
}

/**
 * Tests whether the app has a custom version strategy. `hasConstraintStrategy` is also true for the built-in strategy
 * once a route has a version, so its result counts only while no such route exists.
 */
function hasOwnVersionStrategy(app: App): boolean {
  return app.hasConstraintStrategy("version") && !app.printRoutes({ commonPrefix: true }).includes('"version":');
}

function constraintOf({ constraints }: Options, readsAcceptVersion: boolean): Constraint | undefined {
  const label = Object.entries(constraints ?? {})
    .map(([name, value]) => `${name} ${isDict(value) ? JSON.stringify(value) : String(value)}`)
    .join(", ");
  const version = constraints?.version;
  if (!label) return undefined;
  if (typeof version !== "string" || !readsAcceptVersion) return { label };
  // The header's schema has no `enum`, because Fastify also accepts version ranges.
  const description = `The version of the API: ${version}, or a range such as ${version.split(".")[0]}.x.`;
  return { label, header: { name: "Accept-Version", description, example: version } };
}

/** Finds the object that `route()` attached its definition to: the route's options, or a `preValidation` hook. */
function markedIn(options: Options): { [OWN_HOOKS]?: Hooks } | undefined {
  return [options, options.preValidation].flat().find(routeOf) as Options | undefined;
}

/**
 * Tests whether the user has overwritten the validation hook, as in `{ ...route(definition), preValidation }`.
 *
 * A tracing library may have replaced the hooks with wrappers that cannot be inspected, and the result is then false.
 * That is safe, because the `preHandler` of `route()` fails every request that was not validated.
 */
function dropsChecks({ preParsing, preValidation }: Options, ours: Hooks): boolean {
  if (!Array.isArray(preValidation)) return preValidation !== ours.preValidation;
  const holds = (hooks: unknown, hook: unknown): boolean => [hooks].flat().includes(hook);
  const mayBeTraced = !holds(preParsing, ours.preParsing) || preValidation.some(mayBeWrapper);
  return !holds(preValidation, ours.preValidation) && !mayBeTraced;
}

/**
 * Makes sure that the `preHandler` of `route()` runs last, even if the user's own `preHandler` has overwritten it.
 * Calling this function twice is harmless.
 */
function restorePreHandler(options: { preHandler?: unknown }, { preHandler: ours }: Hooks): void {
  const given = [options.preHandler ?? []].flat();
  if (given.at(-1) !== ours) options.preHandler = [...given.filter((hook) => hook !== ours), ours];
}

const ORDER = "Create the plugin right after the app, before any route.";

const NOT_READY =
  "Fastify is not ready, so the routes inside register() may be missing. Call `await app.ready()` first.";

/** Tests whether a route is the HEAD route that Fastify adds by itself for each GET route. */
function isGeneratedHead(route: Options, previous: Options | undefined): boolean {
  if (route.isGeneratedHeadRoute !== undefined) return route.isGeneratedHeadRoute;
  // Older releases of Fastify lack `isGeneratedHeadRoute`. They add the HEAD route right after the GET route, with the
  // same options. Handlers are compared by their source, because a tracing library wraps them again for each route.
  const sourceOf = (options: Options): unknown => routeOf(markedIn(options)) ?? String(options.handler);
  const isSameUrl = route.url === previous?.url || route.url === `${previous?.url}/`;
  return route.method === "HEAD" && previous !== undefined && isSameUrl && sourceOf(route) === sourceOf(previous);
}

const OPTIONAL = /(\/:[^/()]*)\?(\/?)$/;

/**
 * Parses a Fastify path. A path with an optional parameter has two variants.
 *
 * "/pets/:id?"     ["/pets/", { name: "id" }] and ["/pets"]
 * "/:id(^\d+$)"    ["/", { name: "id", pattern: "^\d+$" }]
 * "/:lat-:lng"     ["/", { name: "lat" }, "-", { name: "lng" }]
 * "/pets::search"  ["/pets:search"]
 */
function parseFastify(path: string): PathParts[] {
  const spellings = OPTIONAL.test(path) ? ["$1$2", "$2"].map((part) => path.replace(OPTIONAL, part)) : [path];
  return spellings.map(parseVariant);
}

function parseVariant(path: string): PathParts {
  const parts: (string | PathParameter)[] = [];
  const token = /:(?!:)([^(./-]*)|\*$|(?:::|[^:*]|\*(?!$))+/g;
  for (let match = token.exec(path); match; match = token.exec(path)) {
    const [text, name] = match;
    if (text === "*") parts.push({ name: "*", isWildcard: true });
    else if (name === undefined) parts.push(text.replaceAll("::", ":").replaceAll("%", "%25"));
    else if (path[token.lastIndex] !== "(") parts.push({ name });
    else {
      const end = closingBracket(path, token.lastIndex);
      parts.push({ name, pattern: path.slice(token.lastIndex + 1, end) });
      token.lastIndex = end + 1;
    }
  }
  return parts;
}

function closingBracket(text: string, opening: number): number {
  let depth = 0;
  for (const { 0: token, index } of text.slice(opening).matchAll(/\\.|[()]/g)) {
    if (token === "(") depth++;
    if (token === ")" && --depth === 0) return opening + index;
  }
  return text.length;
}
