// `{ ...route(definition), preHandler }` replaces a hook of ours. A route cannot ask Fastify which hooks it has, but
// Fastify binds each one as the app gets ready.

/** Counts, for each hook, the routes that have it. */
export function countUses<Name extends string>(hooks: Record<Name, (...args: never) => void>): Record<Name, number> {
  const uses = {} as Record<Name, number>;
  for (const name in hooks) {
    uses[name] = 0;
    const bind = (instance: unknown): unknown => {
      uses[name]++;
      return Function.prototype.bind.call(hooks[name], instance);
    };
    Object.defineProperty(hooks[name], "bind", { value: bind });
  }
  return uses;
}
