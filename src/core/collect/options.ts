// The types by which a plugin adds options to the calls of a spec.

/** The options that a plugin adds, by the call that takes them. `path` also serves `webhook`. */
export interface PluginOptions {
  path?: object;
  schema?: object;
  parameter?: object;
  response?: object;
  header?: object;
}

type Call = keyof PluginOptions;

/** The options that a hook is given: its plugin's own, and whatever else the caller passed. */
export type HookOptions<O extends PluginOptions, C extends Call> = (O extends Record<C, infer Own>
  ? Partial<Own>
  : unknown) &
  Record<string, unknown>;

type Intersection<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void ? I : never;

type Declared<P> = P extends { readonly "~options"?: infer O } ? O : unknown;

type OptionsOf<O, C extends Call> = O extends Record<C, infer Own> ? Partial<Own> : object;

/**
 * The options that the plugins `P` add to a call. Any option is allowed where the plugins are not known, or one of
 * them declares none.
 */
export type AddedOptions<P, C extends Call> = [P] extends [never]
  ? unknown
  : PluginOptions extends Declared<P>
    ? Record<string, unknown> | object
    : Intersection<OptionsOf<Declared<P>, C>>;

/**
 * Carries a spec's plugins in its type. Methods take them from `this`, not from the class's parameter, so that a
 * spec with any plugins can be passed as a plain `APISpec`.
 */
export interface HasPlugins<P> {
  readonly "~plugins"?: P;
}
