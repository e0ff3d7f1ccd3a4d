// The diagnostics that converting a Zod schema can report. docs/diagnostics.md lists the codes for users.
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
  "This recursive schema has no name, so it is named after the place where it is used. " +
    "Register it, or give it .meta({ id }).",
);

export const registeredTwice = (name: string): Finding =>
  warning(
    "registered-twice",
    `This schema is also registered as "${name}", and all references use that name. Register it once.`,
  );

export const REFINEMENT = info(
  "refinement",
  "A refinement or other custom code in this schema may reject values that the document allows.",
);

export const PIPE = info("pipe", "A later step of the pipe or codec may reject values that the document allows.");

export const formatDiffers = (format: string, how: string): Finding =>
  info("format-differs", `Zod's ${format} ${how}.`);

export const lostPattern = (regex: RegExp): Finding =>
  info(
    "pattern",
    `The regular expression ${regex} cannot be written as a pattern, which has no flags, so it is left out.`,
  );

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
  "Each field is documented as a separate parameter, so rules on the object as a whole are left out.",
);

export const CHECK_AFTER_CHANGE = info(
  "inexpressible",
  "Zod checks this value after changing it, as .trim() does, so Zod may reject a value that the document allows.",
);

export const CHECK_BEFORE_CHANGE = info(
  "inexpressible",
  "Zod checks this value before changing it, as .toLowerCase() does, so the check is omitted from the output.",
);

export const noStyle = (what: string, advice: string): Finding =>
  info("no-style", `No style can serialize ${what} as text. Flatten it, or ${advice}.`);

export const badParam = (key: string, why: string): Finding => warning("bad-metadata", `The metadata's ${key} ${why}.`);

export const unreadMeta = (what: string, advice: string): Finding =>
  warning("unread-metadata", `${what} is not read. ${advice}.`);

export const unsentField = (name: string, keyword: string): Finding =>
  warning(
    "required-read-only",
    `Clients omit "${name}" because it is ${keyword}, but Zod requires it. Make it optional, or use .omit().`,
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
      `The discriminator of "${owner}" selects it by that value. ` +
      "The value is not repeated here, because client generators fail on a repeated discriminator property.",
  );

export const untaggedSubtype = (name: string, property: string, owner: string): Finding =>
  info(
    "subtype-tag",
    `"${name}" has no "${property}" of its own, so the discriminator of "${owner}" never selects it. ` +
      `Make "${property}" a z.literal().`,
  );

export const NO_DISCRIMINATOR = "no-discriminator";

export const noDiscriminator = (property: string, why: string): Finding =>
  info(NO_DISCRIMINATOR, `This union has no discriminator on "${property}", since ${why}.`);

export const unusedMapping = (key: string, advice: string): Finding =>
  info("unused-mapping", `mapToOpenAPIType(${key}) matches no schema. ${advice}.`);

export const ID_OVER_REFERENCE = warning(
  "bad-metadata",
  'The "$id" is left out, since it would change the base URI of the references inside this schema. Remove it.',
);
