// Every diagnostic that a Zod schema can cause. docs/diagnostics.md lists the codes for users.
import { type Finding, info, warning } from "../support/diagnostics.js";

export const UNKNOWN_TYPE = "unknown-type";

export const unknownType = (what: string): Finding =>
  warning(
    UNKNOWN_TYPE,
    `${what} has no known JSON type, so any value is allowed. ` +
      "Declare the type with .pipe(), .meta({ type }) or mapToOpenAPIType().",
  );

export const unknownCheck = (name: string): Finding =>
  warning("unknown-check", `The check "${name}" is unknown and is left out. Describe it with addAttributeFunction().`);

export const UNNAMED_RECURSION = warning(
  "unnamed-recursion",
  "This recursive schema has no name, so it is named after where it stands. Register it, or give it .meta({ id }).",
);

export const registeredTwice = (name: string): Finding =>
  warning(
    "registered-twice",
    `This schema is also registered as "${name}", which its uses refer to. Register it once.`,
  );

export const REFINEMENT = info("refinement", "Code of the schema's own may reject values that the document allows.");

export const PIPE = info("pipe", "A later step of the pipe or codec may reject values that the document allows.");

export const formatDiffers = (format: string, how: string): Finding =>
  info("format-differs", `Zod's ${format} ${how}.`);

export const lostPattern = (regex: RegExp): Finding =>
  info("pattern", `No pattern without flags means the same as ${regex}, so it is left out.`);

export const inexpressible = (what: string): Finding =>
  info("inexpressible", `A Schema Object cannot express ${what}, so it is left out.`);

export const versionLacks = (release: number, what: string): Finding =>
  info("version-lacks", `OpenAPI ${release.toFixed(1)} cannot express ${what}.`);

export const notJson = (type: string, form: string): Finding =>
  info(
    "not-json",
    `JSON has no ${type}. The document shows ${form}, which Zod accepts only through z.coerce, a codec or route().`,
  );

export const hiddenValue = (what: string, why: string): Finding =>
  info("hidden-value", `${what} is not shown: ${why}.`);

export const INEXACT_NULL = info(
  "inexact-null",
  'With nullableStyle "allOf", a validator that follows OpenAPI 3.0.3 rejects null here, though Zod accepts it.',
);

export const PARAMETER_GROUP = info(
  "parameter-group",
  "Each field is documented on its own, so the rules of the object that holds them are left out.",
);

export const CHECK_AFTER_CHANGE = info(
  "inexpressible",
  "Zod checks this value after .trim() or another change to it, so it may reject one that the document allows.",
);

export const CHECK_BEFORE_CHANGE = info(
  "inexpressible",
  "Zod checks this value before .toLowerCase() or another change to it, so that check is left out of the output.",
);

export const noStyle = (what: string, cure: string): Finding =>
  info("no-style", `No style can carry ${what} as text. Flatten it, or ${cure}.`);

export const badParam = (key: string, why: string): Finding => warning("bad-metadata", `The metadata's ${key} ${why}.`);

export const unreadMeta = (what: string, cure: string): Finding =>
  warning("unread-metadata", `${what} is not read. ${cure}.`);

export const unsentField = (name: string, keyword: string): Finding =>
  warning(
    "required-read-only",
    `Clients leave out "${name}", which is ${keyword}, but Zod requires it. Make it optional, or omit it here.`,
  );

export const unknownParent = (name: string): Finding =>
  warning(
    "undefined-name",
    `No registered schema is named "${name}", so this one extends nothing. Register it, or give its Zod schema to "extends".`,
  );

export const flatSubtype = (parent: string, why: string): Finding =>
  warning(
    "flat-subtype",
    `This schema is written in full and does not extend "${parent}", since ${why}. ` +
      'Make the parent accept all that this schema does, or remove "extends".',
  );

export const uncheckedTag = (name: string, property: string, tags: string[], owner: string): Finding =>
  info(
    "subtype-tag",
    `"${name}" alone does not check that "${property}" is "${tags.join('" or "')}". ` +
      `The discriminator of "${owner}" says so, and generators fail on a tag that is repeated.`,
  );

export const untaggedSubtype = (name: string, property: string, owner: string): Finding =>
  info(
    "subtype-tag",
    `"${name}" has no "${property}" of its own, so the discriminator of "${owner}" does not lead to it. Give it a literal.`,
  );

export const NO_DISCRIMINATOR = "no-discriminator";

export const noDiscriminator = (property: string, why: string): Finding =>
  info(NO_DISCRIMINATOR, `This union has no discriminator on "${property}", since ${why}.`);

export const unusedMapping = (key: string, cure: string): Finding =>
  info("unused-mapping", `mapToOpenAPIType(${key}) matches no schema. ${cure}.`);

export const ID_OVER_REFERENCE = warning(
  "bad-metadata",
  'The "$id" is left out, since the references inside this schema would be read against it. Remove it.',
);
