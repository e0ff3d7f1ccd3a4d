// A Babel plugin for the decorators of parameters, and for `emitDecoratorMetadata`. jiti has both, but it drops the
// decorators of a parameter with a default value, misreads some types and throws on others. Nest's routes and class
// DTOs are documented from these, so they must be as tsc emits them.
import type { Babel } from "./classes.js";

/** The constructor that decorator metadata records for each kind of type or literal. Any other kind gives `Object`. */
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
 * The source code of a function that finds the metadata constructor for a named type at run time. The name may refer to
 * a class, an enum, an enum member or a Zod schema. An interface, or a class that is defined later, has no value to
 * read and gives `Object`.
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

/**
 * Returns the source code of a type's constructor: `readonly string[]` gives `Array`, and `"a" | null` gives `String`.
 */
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

/** Returns `classOf` for a field or parameter, and removes its type annotation so that jiti does not process it too. */
function takeClass(node: Babel): string {
  const code = classOf(node.typeAnnotation);
  node.typeAnnotation = null;
  return code;
}

/** Returns the nested AST nodes of one parameter, outermost first. `private limit = 20` has three. */
function layersOf(parameter: Babel): Babel[] {
  const inner = parameter.parameter ?? parameter.left;
  return inner ? [parameter, ...layersOf(inner)] : [parameter];
}

export function metadata({ template, types }: Babel): object {
  /** Adds a decorator at the end of the list. Decorators run last to first, so it runs before the user's decorators. */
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
