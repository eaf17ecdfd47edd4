// The JSON Schema of case files, for editors. Its descriptions are what the error messages ask for.
import * as z from "zod/mini";
import { schemas } from "../../src/flows/registry.js";
import { fileForms, takenBy } from "../../src/io/case-tables.js";
import { sectionForm } from "../../src/io/section-table.js";

type JsonSchema = z.core.JSONSchema.JSONSchema;

function convert(schema: z.ZodMiniType): JsonSchema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const message = zodSchema._zod.def.error?.({ input: undefined } as never);
      const [, wanted] = /^is missing\. Give (.*)$/.exec(String(message)) ?? [];
      if (wanted && jsonSchema.type !== "object") jsonSchema.description = wanted[0].toUpperCase() + wanted.slice(1);
    },
  });
  return converted;
}

export function caseSchema(): JsonSchema {
  const all = Object.entries(schemas());
  const kinds = all.map(([name, schema]) => {
    const converted = convert(schema);
    const properties = converted.properties ?? {};
    for (const [key, form] of Object.entries(fileForms))
      if (takenBy[key] === name) properties[key] = { anyOf: [properties[key] as JsonSchema, convert(form)] };
    if (name === "airfoil") properties.body = { anyOf: [properties.body as JsonSchema, convert(sectionForm)] };
    // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's own keyword
    return { if: { properties: { problem: { const: name } }, required: ["problem"] }, then: converted };
  });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A shockfit case",
    type: "object",
    required: ["problem"],
    properties: { problem: { enum: all.map(([name]) => name) } },
    allOf: kinds,
  };
}
