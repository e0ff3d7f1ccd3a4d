// Validation rules for media types, their encodings and their examples.
import { isExtension, isObject } from "../../support/dict.js";
import { hasType } from "../evaluator.js";
import { describeValue, NO_STATUS, quoted } from "../shape.js";
import { type ProseRules, textAt } from "./rule.js";
import { allOfMembers, applicableSubschemas, collectSchemas } from "./schemas.js";

export const isMediaType = (text: string): boolean => /^[^\s/;]+\/[^\s/;]+\s*(?:;|$)/.test(text);
export const NO_MEDIA_TYPE = 'is not a media type. Write one such as "application/json".';

export const MEDIA_RULES: ProseRules = {
  "the keys of content are media types": {
    on: ["requestBody", "response", "parameter", "header"],
    since: 3.0,
    check({ place }, report) {
      for (const entry of place.at("content").entries()) if (!isMediaType(entry.key)) report(entry, NO_MEDIA_TYPE);
    },
  },

  "an encoding's contentType lists media types": {
    on: ["encoding"],
    check({ place }, report) {
      const types =
        textAt(place.at("contentType"))
          ?.replace(/"[^"]*"/g, "")
          .split(",") ?? [];
      if (!types.every((type) => isMediaType(type.trim()))) report(place.at("contentType"), NO_MEDIA_TYPE);
    },
  },

  "a multipart body has a schema": {
    on: ["requestBody"],
    since: 3.0,
    until: 3.1,
    check({ place }, report) {
      for (const entry of place.at("content").entries()) {
        if (/^multipart\//i.test(entry.key) && entry.at("schema").value === undefined)
          report(entry, 'lacks the field "schema", which a multipart body needs for its parts. Add one.');
      }
    },
  },

  "the keys of encoding are properties of the schema": {
    on: ["mediaType"],
    needsOutline: true,
    check({ place, value }, report, outline) {
      if (value.encoding === undefined || value.schema === undefined) return;
      const { schemas, isFullyResolved } = collectSchemas(place.at("schema"), applicableSubschemas, outline);
      const isOpen = schemas.some(({ value }) => isObject(value.additionalProperties) || value.patternProperties);
      if (!isFullyResolved || isOpen) return;
      const properties = new Set(schemas.flatMap(({ value }) => Object.keys(Object(value.properties))));
      for (const entry of place.at("encoding").entries())
        if (!properties.has(entry.key)) report(entry, "is not a property of the schema. Add it there, or remove it.");
    },
  },

  "encoding by position has a list to encode": {
    on: ["mediaType"],
    since: 3.2,
    needsOutline: true,
    check({ place, value }, report, outline) {
      const key = ["prefixEncoding", "itemEncoding"].find((each) => each in value);
      if (!key || "itemSchema" in value) return;
      const { schemas, isFullyResolved } = collectSchemas(place.at("schema"), applicableSubschemas, outline);
      const isList = schemas.some(({ value }) => hasType([], value.type) || "items" in value || "prefixItems" in value);
      if (isFullyResolved && !isList)
        report(place.at(key), 'needs an "itemSchema", or a "schema" of type array. Add one.');
    },
  },

  "an XML node outside the components has a name": {
    on: ["mediaType"],
    since: 3.2,
    check({ place }, report) {
      const xml = place.at("schema").at("xml");
      if (/^(?:element|attribute)$/.test(textAt(xml.at("nodeType")) ?? "") && xml.at("name").value === undefined)
        report(xml, 'lacks the field "name". Add it: only a component or a property has a default XML name.');
    },
  },

  "an example's dataValue has the schema's type": {
    on: ["mediaType", "parameter", "header"],
    since: 3.2,
    needsOutline: true,
    check({ place, value }, report, outline) {
      // Skip a body with an `encoding`: the specification's own example for that case gives only one field's value.
      if (value.examples === undefined || value.encoding !== undefined) return;
      const { schemas } = collectSchemas(place.at("schema"), allOfMembers, outline);
      const types = schemas.flatMap(({ value, hasUnknownDialect }) =>
        value.type && !hasUnknownDialect ? [[value.type].flat()] : [],
      );
      for (const example of place.at("examples").entries()) {
        const data = outline.resolve(example)?.value.dataValue;
        const type = data === undefined ? undefined : types.find((each) => !hasType(data, each));
        if (type)
          report(
            example,
            `its dataValue must be of the schema's type, ${quoted(type, " or ")}, not ${describeValue(data)}.`,
          );
      }
    },
  },

  "an example has one value": {
    on: ["example"],
    until: 3.0,
    check({ place, value }, report) {
      if ("value" in value && "externalValue" in value)
        report(place, 'must not have both "value" and "externalValue".');
    },
  },

  "responses has a status": {
    on: ["responses"],
    since: 3.0,
    until: 3.0,
    check({ place, value }, report) {
      if (Object.keys(value).every(isExtension)) report(place, NO_STATUS);
    },
  },
};
