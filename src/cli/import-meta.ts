// A Babel plugin for the uses of `import.meta` that jiti leaves alone.
import { basename, dirname } from "node:path";
import { globSync } from "tinyglobby";
import type { Babel } from "./classes.js";

export function importMeta({ template, types }: Babel, { file }: { file: string }): object {
  /** `import.meta.glob("./*.ts", { eager: true })` becomes `{ "./a.ts": a }`, with `import * as a from "./a.ts"`. */
  function expandGlob(call: Babel): void {
    const [patterns, options] = call.get("arguments").map((argument: Babel) => argument.evaluate().value);
    if (!patterns || JSON.stringify(options) !== '{"eager":true}') {
      const message = "import.meta.glob needs patterns that are written out, and { eager: true } as its only option.";
      throw Object.assign(new Error(message), { code: "Unsupported", loc: call.node.loc.start });
    }
    const ignore = [basename(file), "**/node_modules/**"];
    const paths = globSync(patterns, { cwd: dirname(file), ignore, expandDirectories: false }).sort();
    const statement = call.find((each: Babel) => each.parentPath.isProgram());
    const entries = paths.map((path) => {
      const key = path.startsWith("../") ? path : `./${path}`;
      const name = statement.scope.generateUidIdentifier("module");
      statement.insertBefore(types.importDeclaration([types.importNamespaceSpecifier(name)], types.stringLiteral(key)));
      return types.objectProperty(types.stringLiteral(key), types.cloneNode(name));
    });
    call.replaceWith(types.objectExpression(entries));
    // Else the imports look unused, and TypeScript's plugin drops them.
    statement.scope.getProgramParent().crawl();
  }

  function rewrite(meta: Babel): void {
    if (meta.node.meta.name !== "import") return;
    const call = meta.parentPath.parentPath;
    if (call.isCallExpression() && meta.parentPath.key === "callee" && meta.parent.property?.name === "glob") {
      expandGlob(call);
      return;
    }
    // jiti fills in `import.meta.url`, but not `const { url } = import.meta`.
    if (!meta.parentPath.isMemberExpression()) {
      meta.replaceWith(
        template.expression.ast`{ url: import.meta.url, dirname: import.meta.dirname, filename: import.meta.filename }`,
      );
    }
  }

  return { pre: ({ path }: Babel) => path.traverse({ MetaProperty: rewrite }) };
}
