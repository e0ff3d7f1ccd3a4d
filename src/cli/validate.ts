import { valueAt } from "../support/pointer.js";
import { EXIT, listIssues, listNotFollowed, type Options, printWarnings } from "./command.js";
import { loadInput } from "./input.js";
import { bundleAndCheck } from "./split/check.js";
import { print } from "./stdout.js";

export async function validate(input: string, options: Options): Promise<number> {
  const { document, warnings } = await loadInput(input, options);
  printWarnings(warnings);
  const { issues, notFollowed, warnings: ofOtherFiles } = bundleAndCheck(input, document);
  printWarnings(ofOtherFiles);
  const version = valueAt(document, ["openapi"]) ?? valueAt(document, ["swagger"]);
  const lines = [issues.length > 0 ? listIssues(input, issues) : `${input} is valid OpenAPI ${version}.`];
  if (notFollowed.length > 0) lines.push(listNotFollowed(notFollowed));
  await print(`${lines.join("\n")}\n`);
  return issues.length > 0 ? EXIT.checkFailed : EXIT.ok;
}
