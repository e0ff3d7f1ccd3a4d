// Lists the routes of an Express app, through its routers and sub-apps.
import { unplaced } from "../../discovery/choice.js";
import { endsRequest, type Place, type Step } from "../../discovery/steps.js";
import { routeOf } from "../../http/mark.js";
import { type Finding, warning } from "../../support/diagnostics.js";
import { hidesApp, isSameRouter, type Layer, placesOf, prefixesOf, type Router, routerOf } from "./layers.js";
import { fitsApp, fitsMatcher, type Hint, isSamePlace, readingsOf } from "./mounts.js";
import { join, ROOT, unmerged } from "./prefix.js";

export class Walk {
  readonly steps: Step[] = [];
  readonly findings: Finding[] = [];
  readonly #hints: readonly Hint[];
  readonly #confirmed = new Set<Hint>();
  /** The routers that the walk is inside of. One can be mounted in itself. */
  readonly #open = new Set<Router>();

  constructor(root: Router, hints: readonly Hint[]) {
    this.#hints = hints;
    this.#router(root, ROOT);
    for (const { path } of hints.filter((hint) => !this.#confirmed.has(hint))) {
      const message = `mounts names "${path}", but that router or app is not mounted there. Correct or remove it.`;
      this.findings.push(warning("wrong-mount", message));
    }
  }

  #router(router: Router, mount: Place): void {
    if (this.#open.has(router)) return;
    this.#open.add(router);
    const prefix = router.mergeParams ? mount : unmerged(mount);
    const taken = new Set<Hint>();
    for (const layer of router.stack) {
      const inner = routerOf(layer.handle);
      if (layer.route) this.#route(layer, layer.route, prefix);
      else if (hidesApp(layer)) this.#subApp(layer, router, prefix, taken);
      else if (routeOf(layer.handle)) this.#middleware(layer, prefix);
      else if (inner) {
        const hints = this.#hints.filter(({ target }) => isSameRouter(target, inner));
        for (const place of this.#mounts(layer, router, prefix, hints)) this.#router(inner, join(prefix, place));
      }
    }
    this.#open.delete(router);
  }

  #route(layer: Layer, { path, methods, stack }: NonNullable<Layer["route"]>, prefix: Place): void {
    // `router.all` adds each handler with no method. `app.all` adds it once for each method that Node knows.
    const isAll = methods.get && methods["m-search"];
    for (const own of placesOf(layer, path)) {
      const place = join(prefix, own);
      for (const { method, handle } of isAll ? stack.filter((each) => each.method === "get") : stack) {
        this.steps.push({ method: isAll ? undefined : method, place, handler: handle, ends: endsRequest(handle, 2) });
      }
    }
  }

  #middleware(layer: Layer, prefix: Place): void {
    if (routeOf(layer.handle)?.hidden) return;
    const label = prefix.label + (prefixesOf(layer)?.[0]?.label ?? "") || "/";
    this.findings.push(unplaced(label));
  }

  /** `taken` holds the hints of earlier layers, since several sub-apps can share a path. */
  #subApp(layer: Layer, parent: Router, prefix: Place, taken: Set<Hint>): void {
    const free = this.#hints.filter((hint) => !taken.has(hint) && fitsApp(hint, this.#hints));
    const first = free.find((hint) => this.#confirmedPlaces(hint, layer, parent, prefix).size > 0);
    const hints = free.filter(({ target }) => target === first?.target);
    const own = hints.filter((hint) => this.#confirmedPlaces(hint, layer, parent, prefix).size > 0);
    for (const hint of own) taken.add(hint);
    const router = routerOf(first?.target);
    for (const place of this.#mounts(layer, parent, prefix, own).map((each) => join(prefix, each))) {
      if (router) this.#router(router, place);
      else this.findings.push(hiddenApp(place));
    }
  }

  /** Where a layer mounts what it holds. */
  #mounts(layer: Layer, parent: Router, prefix: Place, hints: readonly Hint[]): Place[] {
    const supplied: Place[] = [];
    for (const hint of hints) {
      for (const [index, place] of this.#confirmedPlaces(hint, layer, parent, prefix)) {
        supplied[index] ??= place;
        this.#confirmed.add(hint);
      }
    }
    return prefixesOf(layer) ?? (layer.matchers ?? []).map((_, index) => supplied[index] ?? hiddenPrefix());
  }

  /** Which of the paths given to `use` the hint names, by their index. */
  #confirmedPlaces(hint: Hint, layer: Layer, parent: Router, prefix: Place): Map<number, Place> {
    const readings = readingsOf(hint, layer, parent, prefix.label);
    const found =
      prefixesOf(layer)?.map((place) => readings.find((reading) => isSamePlace(reading, place))) ??
      (layer.matchers ?? []).map((match) => readings.find((reading) => fitsMatcher(reading, match)));
    return new Map(found.flatMap((place, index) => (place ? [[index, place]] : [])));
  }
}

const CURE = (name: string, path: string): string => `new ExpressPlugin(app, { mounts: { "${path}": ${name} } })`;

function hiddenPrefix(): Place {
  const message = `Express hides a router's prefix until you run \`npm update router\`. Or supply it: ${CURE("router", "/api")}.`;
  return { label: "/…", paths: [], obstacle: warning("unknown-mount", message) };
}

function hiddenApp({ label }: Place): Finding {
  const path = label || "/";
  const message = `Express hides the sub-app at ${path}, so its routes are left out. Supply it: ${CURE("subApp", path)}.`;
  return warning("unknown-mount", message);
}
