// Rewrites a function's schemas into a form that model providers and the validators of MCP clients all accept.
import type { FunctionSchemas } from '../../index.ts'

type Schema = FunctionSchemas['input']

/** A named type with more characters than this is not repeated, because repeats inside repeats grow exponentially. */
const maxRepeatedLength = 2000

const referencePrefix = '#/$defs/'

export function adaptInputSchema(schema: Schema): Schema {
  return inlineReferences(rewriteDeeply(schema, (node) => dropInvalidPattern(addTupleItems(node))))
}

export function adaptOutputSchema(schema: Schema): Schema {
  return inlineReferences(rewriteDeeply(schema, (node) => dropStrictFormat(dropInvalidPattern(addTupleItems(node)))))
}

/** Providers refuse an array without `items`, and a validator for draft 7 applies `items` to every element. */
function addTupleItems(schema: Schema): Schema {
  if (schema.type !== 'array' && !schema.prefixItems) return schema

  const all = [schema.prefixItems ?? [], schema.items ?? []].flat() as Schema[]
  const distinct = [...new Map(all.map((each) => [JSON.stringify(each), each])).values()]
  return { ...schema, items: distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? {}) }
}

/** Validators compile a pattern in Unicode mode, and one pattern that fails there makes a client reject every tool. */
function dropInvalidPattern(schema: Schema): Schema {
  const { pattern, ...others } = schema
  if (typeof pattern !== 'string') return schema

  try {
    new RegExp(pattern, 'u')
    return schema
  } catch {
    return addDescription(others, `Matches /${pattern}/.`)
  }
}

/** The `uri` format allows fewer characters than a `URL` can have, so a client would reject a correct result. */
function dropStrictFormat(schema: Schema): Schema {
  const { format, ...others } = schema
  return format === 'uri' ? addDescription(others, 'A URL.') : schema
}

export function addDescription(schema: Schema, text: string): Schema {
  return { ...schema, description: schema.description ? `${schema.description}\n\n${text}` : text }
}

/** Some providers do not follow `$ref`, so only a recursive type and a large, repeated type stay in `$defs`. */
function inlineReferences({ $defs, ...root }: Schema): Schema {
  const definitions = new Map(Object.entries(($defs ?? {}) as Record<string, Schema>))
  const uses = new Map<string, number>()
  const expanded = new Map<string, Schema | undefined>()
  const kept = new Set<string>()

  rewriteDeeply({ ...root, $defs: $defs ?? {} }, (node) => {
    const name = readReference(node)
    if (name !== undefined) uses.set(name, (uses.get(name) ?? 0) + 1)
    return node
  })

  function inline(node: Schema): Schema {
    const name = readReference(node)
    if (name === undefined) return node

    if (!expanded.has(name)) {
      // The entry stays undefined while the type is expanded, which is how a recursive type is recognized.
      expanded.set(name, undefined)
      expanded.set(name, rewriteDeeply(definitions.get(name) as Schema, inline))
    }
    const definition = expanded.get(name)
    if (!definition || (uses.get(name) !== 1 && JSON.stringify(definition).length > maxRepeatedLength)) kept.add(name)

    const { $ref: _, ...siblings } = node
    return kept.has(name) ? node : { ...definition, ...siblings }
  }

  const schema = rewriteDeeply(root, inline)
  if (kept.size === 0) return schema
  return { ...schema, $defs: Object.fromEntries([...kept].map((name) => [name, expanded.get(name)])) }
}

function readReference({ $ref }: Schema): string | undefined {
  if (typeof $ref !== 'string') return undefined
  return decodeURIComponent($ref.slice(referencePrefix.length)).replaceAll('~1', '/').replaceAll('~0', '~')
}

/** Copies a schema, and passes each schema inside it through `rewrite`, the innermost first. */
function rewriteDeeply(schema: Schema, rewrite: (node: Schema) => Schema): Schema {
  const visit = (child: unknown): unknown =>
    typeof child === 'object' ? rewriteDeeply(child as Schema, rewrite) : child

  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (['properties', 'patternProperties', '$defs'].includes(keyword))
      return [keyword, Object.fromEntries(Object.entries(value as Schema).map(([name, each]) => [name, visit(each)]))]
    return [keyword, Array.isArray(value) ? value.map(visit) : visit(value)]
  })
  return rewrite(Object.fromEntries(entries))
}
