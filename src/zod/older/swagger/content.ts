import { type Dict, isDict, mapValues, own } from "../../../support/dict.js";
import { versionLacks } from "../../findings.js";
import type { FormContext } from "../../forms/context.js";
import { isForm, JSON_TYPE } from "../../read/media-types.js";

/** 2.0 has one schema for all media types. JSON's is taken, or else the first. */
export function chooseSchema(content: Dict, context: FormContext): { type: string; schema: unknown } {
  const types = Object.keys(content);
  const type = types.find((each) => /json/.test(each)) ?? types[0] ?? JSON_TYPE;
  const schemaOf = (each: string): unknown => {
    const media = own(content, each);
    return isDict(media) ? (context.node(media.schema) ?? media.schema) : context.direct(media);
  };
  const schema = schemaOf(type);
  const node = context.node(schema);
  if (!node || types.every((each) => schemaOf(each) === schema && isForm(each) === isForm(type)))
    return { type, schema };
  const loss = versionLacks(2, `a body for each media type, so that of ${type} is shown`);
  return { type, schema: node.noting(loss) };
}

/** One sample for each media type that has any. */
export function samplesOf(content: Dict): Dict | undefined {
  const samples = mapValues(content, (media) => {
    const { example, examples } = isDict(media) ? media : ({} as Dict);
    return example ?? (Object.values(examples ?? {})[0] as Dict | undefined)?.value;
  });
  return Object.values(samples).some((sample) => sample !== undefined) ? samples : undefined;
}
