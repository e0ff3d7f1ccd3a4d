// A Babel plugin for the decorators of parameters, and for `emitDecoratorMetadata`. jiti has both, but it drops the
// decorators of a parameter with a default value, misreads some types and throws on others. Nest's routes and class
// DTOs are documented from these, so they must be as tsc emits them.
import type { Babel } from "./classes.js";

/** The class that stands for each kind of type or literal. Any other kind is an `Object`. */
const CLASSES: Record<string, string | undefined> = {
  TSStringKeyword: "String",
  StringLiteral: "String",
  TemplateLiteral: "String",
  TSNumberKeyword: "Number",
  NumericLiteral: "Number",
  UnaryExpression: "Number",
  TSBooleanKeyword: "Boolean",
  BooleanLiteral: "Boolean",
  TSBigIntKeyword: "BigInt",
  TSSymbolKeyword: "Symbol",
  TSArrayType: "Array",
  TSTupleType: "Array",
  TSFunctionType: "Function",
  TSConstructorType: "Function",
};

/**
 * The code of a function that gives the class for a type's name. The value of that name may be a class, an enum, an
 * enum's member or a Zod schema. There is none for an interface, or for a class that comes later.
 */
const CLASS_OF_NAME = `((read) => {
  let value;
  try { value = read(); } catch {}
  if (typeof value === "function") return value;
  const members = value?.constructor === Object ? value : { value };
  const kinds = Object.keys(members).filter((key) => Number.isNaN(Number(key))).map((key) => typeof members[key]);
  return { string: String, number: Number }[[...new Set(kinds)].join()] ?? Object;
})`;

const nameOf = (name: Babel): string => name.name ?? `${nameOf(name.left)}.${name.right.name}`;

/** The code for a type's class: `readonly string[]` gives `Array`, and `"a" | "b" | null` gives `String`. */
function classOf(type: Babel): string {
  if (!type) return "Object";
  if (type.type === "TSTypeReference") return `${CLASS_OF_NAME}(() => ${nameOf(type.typeName)})`;
  if (type.type === "TSLiteralType") return classOf(type.literal);
  if (/^TS(?:TypeAnnotation|ParenthesizedType)$/.test(type.type) || type.operator === "readonly") {
    return classOf(type.typeAnnotation);
  }
  if (!type.types) return CLASSES[type.type] ?? "Object";
  const members = type.types.filter((member: Babel) => !/^TS(?:Null|Undefined|Never)Keyword$/.test(member.type));
  const [first = "Object", second] = new Set<string>(members.map(classOf));
  return second ? "Object" : first;
}

/** Gives the code for the class of a field or parameter. It removes the type, so that jiti does not read it. */
function takeClass(node: Babel): string {
  const code = classOf(node.typeAnnotation);
  node.typeAnnotation = null;
  return code;
}

/** The nodes that one parameter is made of, from the outside in, as in `private limit = 20`. */
function layersOf(parameter: Babel): Babel[] {
  const inner = parameter.parameter ?? parameter.left;
  return inner ? [parameter, ...layersOf(inner)] : [parameter];
}

export function metadata({ template, types }: Babel): object {
  /** The last decorator of a list runs first, so the user's own find what this one has set. */
  function append(owner: Babel, expression: Babel): void {
    owner.decorators = [...(owner.decorators ?? []), types.decorator(expression)];
  }

  function define(owner: Babel, key: string, code: string): void {
    if (!owner.decorators?.length) return;
    append(owner, template.expression.ast(`Reflect.metadata?.("design:${key}", ${code}) ?? (() => {})`));
  }

  function describeMethod(method: Babel, owner: Babel): void {
    const parameters: Babel[][] = method.params.map(layersOf);
    for (const [index, layers] of parameters.entries()) {
      for (const { expression } of layers.flatMap((layer) => layer.decorators?.splice(0) ?? [])) {
        const position = types.numericLiteral(index);
        append(owner, template.expression.ast`(_target, _key) => void ${expression}(_target, _key, ${position})`);
      }
    }
    const classes = parameters.map((layers) => takeClass(layers.at(-1)));
    define(owner, "paramtypes", `[${classes.join(", ")}]`);
    if (method.kind === "get") define(owner, "type", classOf(method.returnType));
    if (method.kind === "set") define(owner, "type", classes[0] as string);
  }

  function describeClass({ node }: Babel): void {
    for (const member of node.body.body) {
      if (types.isClassProperty(member)) define(member, "type", takeClass(member));
      if (types.isClassMethod(member)) describeMethod(member, member.kind === "constructor" ? node : member);
    }
  }

  // `pre` runs before any of jiti's plugins.
  return { pre: ({ path }: Babel) => path.traverse({ ClassDeclaration: describeClass }) };
}
