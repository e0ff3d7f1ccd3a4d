// A Babel plugin that compiles TypeScript's class fields and their decorators as tsc does, where jiti differs.

/** Any Babel node, path or API object. jiti bundles Babel without its type declarations. */
// biome-ignore lint/suspicious/noExplicitAny: see above.
export type Babel = any;

export interface ClassOptions {
  /** The opposite of tsconfig's `useDefineForClassFields`. */
  assignsFields: boolean;
}

export function classes({ template, types }: Babel, { assignsFields }: ClassOptions): object {
  /**
   * Compiles a field's legacy decorators as tsc does. `@a @b name!: string` becomes the undecorated field, followed by
   * a static block that calls `b` and then `a`.
   */
  function decorateField(field: Babel): void {
    const { decorators, key, computed, static: isStatic } = field.node;
    if (!decorators?.length) return;
    field.node.decorators = null;
    const list = types.arrayExpression(decorators.map((decorator: Babel) => decorator.expression));
    const name = types.isIdentifier(key) && !computed ? types.stringLiteral(key.name) : types.cloneNode(key);
    const call = template.statement.ast`((decorators, target, name) => {
      const descriptor = decorators.reduceRight((last, each) => each(target, name, last) || last, undefined);
      if (descriptor) Object.defineProperty(target, name, descriptor);
    })(${list}, ${isStatic ? "this" : "this.prototype"}, ${name});`;
    field.insertAfter(types.staticBlock([call]));
  }

  /**
   * Emulates `useDefineForClassFields: false`. A field without an initializer is removed. If the constructor has
   * parameter properties, the initializers move into the constructor so that they can read those properties.
   */
  function assignFields(members: Babel[], fields: Babel[]): void {
    const init = members.find((member) => member.node?.kind === "constructor" && member.node.body)?.node;
    const assignments: Babel[] = [];
    for (const field of fields) {
      const { key, value, computed, static: isStatic } = field.node;
      if (!value) field.remove();
      else if (!isStatic && init?.params.some((param: Babel) => types.isTSParameterProperty(param))) {
        const member = types.memberExpression(types.thisExpression(), key, computed || types.isLiteral(key));
        assignments.push(template.statement.ast`${member} = ${value};`);
        field.remove();
      }
    }
    const superCall = init?.body.body.findIndex((each: Babel) => types.isSuper(each.expression?.callee));
    init?.body.body.splice(superCall + 1, 0, ...assignments);
  }

  function rewrite(body: Babel): void {
    const members: Babel[] = body.get("body");
    const fields = members.filter((member) => member.isClassProperty());
    for (const field of fields) decorateField(field);
    if (assignsFields) assignFields(members, fields);
  }

  // Traverse from the `Program` node, so that classes are rewritten before jiti's own plugins visit them.
  return {
    visitor: {
      Program: (program: Babel) => program.traverse({ ClassBody: { exit: rewrite } }),
    },
  };
}
