import { parseName } from '../../src/contract/codec/field-names.ts'
import { addField, createFields } from '../../src/contract/codec/fields.ts'
import { Invalid } from '../../src/contract/codec/invalid.ts'
import { runtime } from '../../src/contract/codec/runtime.ts'
import { readFields } from '../../src/contract/codec/text.ts'
import { compileCodecs } from '../../src/tools/codegen/compile.ts'

export const [string, number, boolean, date, bigint, url, bytes, nothing, absent, unknown] =
  'string number boolean date bigint url bytes null undefined unknown'.split(' ').map((kind) => ({ kind }))
export const literal = (value) => ({ kind: 'literal', value })
export const array = (items) => ({ kind: 'array', items })
export const union = (...members) => ({ kind: 'union', members })
export const ref = (name) => ({ kind: 'ref', name })
export const tuple = (...shapes) => ({ kind: 'tuple', elements: shapes.map((shape) => ({ shape })) })

/** A name that ends with `?` is optional. */
export const object = (fields) => ({
  kind: 'object',
  properties: Object.entries(fields).map(([name, shape]) =>
    name.endsWith('?') ? { name: name.slice(0, -1), shape, optional: true } : { name, shape },
  ),
})

/** A class that travels through a wire type. */
export class Box {
  constructor(content) {
    this.content = content
  }
}

const wireTypes = {
  Box: { is: (value) => value instanceof Box, encode: (box) => box.content, decode: (wire) => new Box(wire) },
}

/** Compiles the codecs of one shape. A refusal comes back as an `Invalid`. */
export function codecOf(shape, types = {}, maxIssues = 20) {
  const signature = { parameters: [{ name: 'input', shape }], result: shape, failures: [] }
  const source = compileCodecs({ functions: [{ path: ['echo'], signatures: [signature] }], types })
  const [[codec]] = new Function(source.replace('export default', 'return'))()(runtime, { maxIssues, wireTypes })

  function decode(json) {
    const values = codec.decode([json])
    return values instanceof Invalid ? values : values[0]
  }

  /** Reads pairs of name and text, as a query string or a form gives them. */
  function readText(pairs, { isForm = false } = {}) {
    const fields = { ...createFields(), children: new Map() }
    for (const [name, text] of pairs) addField(fields, parseName(name).keys, text)

    const reading = { types, nesting: 128, blankIsMissing: isForm, missingListIsEmpty: true, issues: [] }
    const value = decode(readFields(fields, [shape], reading))
    const issues = [...reading.issues, ...(value instanceof Invalid ? value.issues(maxIssues) : [])]
    return issues.length > 0 ? { issues } : { value }
  }

  const takes = (json) => !(decode(json) instanceof Invalid)
  return { decode, encode: codec.encode, readText, takes, issues: (json) => decode(json).issues(maxIssues) }
}
