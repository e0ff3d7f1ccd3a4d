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

/** What is used of a Fastify instance. Its own type differs with each server, logger and type provider. */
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
  /** A copy of the options, as the hook saw them. */
  seen: Options;
  /** The options themselves, which Fastify and later hooks change. */
  live: Options;
}

/**
 * Documents each `route()` of a Fastify 5 app. Make it before the routes, and render after `await app.ready()`.
 *
 * @example
 * const plugins = [new FastifyPlugin(app), new ZodPlugin()];
 * const spec = new APISpec({ title: "Pets", version: "1.0.0", openapiVersion: "3.1.0", plugins });
 */
export class FastifyPlugin extends RoutesPlugin {
  readonly #app: App;
  readonly #added: Added[] = [];
  /** A route that was added before the plugin. */
  readonly #missed: string | undefined;
  #isReady = false;
  /** Whether the router reads a version from `Accept-Version`. It is known from the first route that has one. */
  #readsAcceptVersion: boolean | undefined;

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
      // Below a prefix, Fastify adds "/" a second time with a slash at its end.
      const url = live.url === `${seen.url}/` ? seen.url : live.url;
      const isAll = [seen.method].flat().length >= this.#app.supportedMethods.length;
      // No `nextIndex`: no route hides another, since Fastify takes the closest match and refuses a duplicate.
      yield {
        method: isAll ? "all" : seen.method,
        path: routePath(url, parseFastify(url)),
        handlers: [markedIn(seen), seen.handler],
        constraint: constraintOf(live, this.#readsAcceptVersion !== false),
      };
    }
  }
}

/** A route that the app has. `OPTIONS *` does not count: it is @fastify/cors's preflight route, and no part of an API. */
function firstRouteOf(app: App): string | undefined {
  // The first tree has whole paths, but it shows only one of several wildcards.
  const trees = [false, true].map((commonPrefix) => app.printRoutes({ commonPrefix }));
  return /── (?!\* \(OPTIONS\)$)(.+ \([A-Z].*)/m.exec(trees.join("\n"))?.[1];
}

/** Fastify reports a strategy if the app has its own, and also its built-in one once a route uses that. */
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
  // The header has no `enum`, since Fastify also takes ranges.
  const description = `The version of the API: ${version}, or a range such as ${version.split(".")[0]}.x.`;
  return { label, header: { name: "Accept-Version", description, example: version } };
}

/** What carries the definition: the options, or else a hook that was taken out of them. */
function markedIn(options: Options): { [OWN_HOOKS]?: Hooks } | undefined {
  return [options, options.preValidation].flat().find(routeOf) as Options | undefined;
}

/**
 * Has `{ ...route(definition), preValidation }` replaced our hook? A tracer that came first has put a list of wrappers
 * in its place, which cannot be looked into. If the checks are not in there, our `preHandler` fails each request.
 */
function dropsChecks({ preParsing, preValidation }: Options, ours: Hooks): boolean {
  if (!Array.isArray(preValidation)) return preValidation !== ours.preValidation;
  const holds = (hooks: unknown, hook: unknown): boolean => [hooks].flat().includes(hook);
  const mayBeTraced = !holds(preParsing, ours.preParsing) || preValidation.some(mayBeWrapper);
  return !holds(preValidation, ours.preValidation) && !mayBeTraced;
}

/** Puts our `preHandler` back, behind one of the user's that has replaced it. It does no harm if it runs twice. */
function restorePreHandler(options: { preHandler?: unknown }, { preHandler: ours }: Hooks): void {
  const given = [options.preHandler ?? []].flat();
  if (given.at(-1) !== ours) options.preHandler = [...given.filter((hook) => hook !== ours), ours];
}

const ORDER = "Make the plugin right after the app, before any route.";

const NOT_READY =
  "Fastify is not ready, so the routes inside register() may be missing. Call `await app.ready()` first.";

function isGeneratedHead(route: Options, previous: Options | undefined): boolean {
  if (route.isGeneratedHeadRoute !== undefined) return route.isGeneratedHeadRoute;
  // Older releases do not say so. They add it right after the GET route, with the same options, which a
  // tracer wraps anew.
  const sourceOf = (options: Options): unknown => routeOf(markedIn(options)) ?? String(options.handler);
  const isSameUrl = route.url === previous?.url || route.url === `${previous?.url}/`;
  return route.method === "HEAD" && previous !== undefined && isSameUrl && sourceOf(route) === sourceOf(previous);
}

const OPTIONAL = /(\/:[^/()]*)\?(\/?)$/;

/**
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
