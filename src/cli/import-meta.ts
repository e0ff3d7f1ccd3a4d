// A Babel plugin for two uses of `import.meta` that jiti does not support: `import.meta.glob`, and `import.meta` as a
// value.
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import type { Babel } from "./classes.js";

const IGNORED = ["**/{node_modules,.git,.next}/**"];

/** Returns the nearest folder that has a package.json, or the root of the file system if none has. */
export function projectRoot(folder: string): string {
  const isRoot = existsSync(join(folder, "package.json")) || dirname(folder) === folder;
  return isRoot ? folder : projectRoot(dirname(folder));
}

/**
 * Returns the files that an `import.meta.glob` in `file` matches, each with its key in the resulting object. A pattern
 * that starts with a slash is relative to the project's root.
 */
function matchesOf(patterns: string[], file: string): [key: string, file: string][] {
  const isFromRoot = patterns.some((pattern) => pattern.startsWith("/"));
  const cwd = isFromRoot ? projectRoot(dirname(file)) : dirname(file);
  const relative = patterns.map((pattern) => pattern.replace(/^(!?)\//, "$1"));
  // Include dot folders, such as `.well-known`, as Turbopack does.
  const paths = globSync(relative, { cwd, dot: true, ignore: IGNORED, expandDirectories: false }).sort();
  const keyOf = (path: string): string => (isFromRoot ? `/${path}` : path.startsWith("../") ? path : `./${path}`);
  return paths.filter((path) => resolve(cwd, path) !== resolve(file)).map((path) => [keyOf(path), resolve(cwd, path)]);
}

export function importMeta({ template, types }: Babel, { file }: { file: string }): object {
  /**
   * Replaces `import.meta.glob("./*.ts", { eager: true })` with `{ "./a.ts": a }`, and adds
   * `import * as a from "./a.ts"`.
   */
  function expandGlob(call: Babel): void {
    const [patterns, options] = call.get("arguments").map((argument: Babel) => argument.evaluate().value);
    const refuse = (message: string): never => {
      throw Object.assign(new Error(message), { code: "Unsupported", loc: call.node.loc.start });
    };
    if (!patterns || JSON.stringify(options) !== '{"eager":true}') {
      refuse("import.meta.glob needs literal patterns, and { eager: true } as its only option.");
    }
    const list: string[] = [patterns].flat();
    if (list.some((pattern) => /^!?\//.test(pattern)) && list.some((pattern) => /^!?\./.test(pattern))) {
      refuse('import.meta.glob has patterns that start with "/" and with ".". Write them all one way.');
    }
    const statement = call.find((each: Babel) => each.parentPath.isProgram());
    const entries = matchesOf(list, file).map(([key, path]) => {
      const name = statement.scope.generateUidIdentifier("module");
      statement.insertBefore(
        types.importDeclaration([types.importNamespaceSpecifier(name)], types.stringLiteral(path)),
      );
      return types.objectProperty(types.stringLiteral(key), types.cloneNode(name));
    });
    call.replaceWith(types.objectExpression(entries));
    // Refresh Babel's scope information. Otherwise its TypeScript plugin removes the new imports as unused.
    statement.scope.getProgramParent().crawl();
  }

  function rewrite(meta: Babel): void {
    if (meta.node.meta.name !== "import") return;
    const call = meta.parentPath.parentPath;
    if (call.isCallExpression() && meta.parentPath.key === "callee" && meta.parent.property?.name === "glob") {
      expandGlob(call);
      return;
    }
    // jiti replaces `import.meta.url`, but not a bare `import.meta`, as in `const { url } = import.meta`.
    if (!meta.parentPath.isMemberExpression()) {
      meta.replaceWith(
        template.expression.ast`{ url: import.meta.url, dirname: import.meta.dirname, filename: import.meta.filename }`,
      );
    }
  }

  return { pre: ({ path }: Babel) => path.traverse({ MetaProperty: rewrite }) };
}
