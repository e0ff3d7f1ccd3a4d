import { findIssues } from "../validate/validate-spec.js";
import { EXIT, listFaults, type Options, printWarnings } from "./command.js";
import { loadInput } from "./input.js";

export async function validate(input: string, options: Options): Promise<number> {
  const { document, warnings } = await loadInput(input, { exportName: options.export });
  printWarnings(warnings);
  const issues = findIssues(document);
  if (issues.length > 0) {
    console.log(listFaults(input, issues));
    return EXIT.faults;
  }
  const { openapi, swagger } = document as { openapi?: string; swagger?: string };
  console.log(`${input} is valid OpenAPI ${openapi ?? swagger}.`);
  return EXIT.fine;
}
