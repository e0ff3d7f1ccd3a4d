// A Babel plugin for what jiti's own plugins leave out of TypeScript's classes.

/** Babel comes inside jiti, without its types. */
// biome-ignore lint/suspicious/noExplicitAny: see above.
export type Babel = any;

export interface ClassOptions {
  /** The opposite of tsconfig's `useDefineForClassFields`. */
  assignsFields: boolean;
}

export function classes({ template, types }: Babel, { assignsFields }: ClassOptions): object {
  /** `@a @b name!: string` is `name!: string` and a static block that calls `b`, then `a`, as tsc does. */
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

  /** A field with no value is only a type, and the others are set after the constructor's parameter properties. */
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

  // From the top, to come before jiti's plugins reach a class.
  return {
    visitor: {
      Program: (program: Babel) => program.traverse({ ClassBody: { exit: rewrite } }),
    },
  };
}
