// A Babel plugin for the uses of `import.meta` that jiti leaves alone.
import type { Babel } from "./classes.js";

export function importMeta({ template }: Babel): object {
  function rewrite(meta: Babel): void {
    if (meta.node.meta.name !== "import") return;
    // jiti fills in `import.meta.url`, but not `const { url } = import.meta`.
    if (!meta.parentPath.isMemberExpression()) {
      meta.replaceWith(
        template.expression.ast`{ url: import.meta.url, dirname: import.meta.dirname, filename: import.meta.filename }`,
      );
    }
  }

  return { pre: ({ path }: Babel) => path.traverse({ MetaProperty: rewrite }) };
}
