import { getOwn, isObject } from '../../../contract/codec/checks.ts'
import { readBigint, readBytes, readDate, readUrl } from '../../../contract/codec/conversions.ts'
import { Invalid } from '../../../contract/codec/invalid.ts'
import { getItemShapes } from '../../../contract/codec/text-shapes.ts'
import { listIndexSignatures, listWireMembers, mayBeAbsent } from '../../../contract/inspect.ts'
import type { Documented, NamedTypes, ObjectShape, Shape } from '../../../contract/shape.ts'
import { tryParseJson } from '../request-plan.ts'
import { fitsString } from './scalars.ts'

/**
 * Returns the value of a declaration's `@example`, or else of its `@default`, as JSON. Returns undefined if neither fits
 * the type, because nothing checks a comment.
 */
export function readDocumentedValue(declared: Documented & { shape: Shape }, types: NamedTypes): unknown {
  const texts = [declared.example ?? [], declared.default ?? []].flat()
  // `undefined` is a usual default, and must not become the text of a string.
  const readings = texts.filter((text) => text !== 'undefined').flatMap((text) => [parseLiteral(text), text])
  return readings.find((value) => value !== undefined && fitsShape(value, declared.shape, types))
}

/** Parses JSON, and the JavaScript spellings that are usual in comments: single quotes, bare keys, trailing commas. */
function parseLiteral(text: string): unknown {
  const tokens = /"(?:[^"\\]|\\.)*"|'((?:[^'\\]|\\.)*)'|([\w$]+)(?=\s*:)|(-?\d+)n\b|,(?=\s*[\]}])/g

  const json = text.replace(tokens, (token, quoted?: string, key?: string, digits?: string) => {
    if (quoted !== undefined)
      return `"${quoted.replace(/\\.|"/g, (each) => ({ "\\'": "'", '"': '\\"' })[each] ?? each)}"`
    if (token === ',') return ''
    return (key ?? digits) ? `"${key ?? digits}"` : token
  })
  return tryParseJson(json)
}

/** A codec decodes only a function's whole input, so a single value is checked against its shape here. */
function fitsShape(value: unknown, shape: Shape, types: NamedTypes): boolean {
  return listWireMembers(shape, types).some((member) => fitsMember(value, member, types))
}

function fitsMember(value: unknown, shape: Shape, types: NamedTypes): boolean {
  switch (shape.kind) {
    case 'unknown':
      return true
    case 'null':
      return value === null
    case 'boolean':
      return typeof value === 'boolean'
    case 'literal':
      return value === shape.value
    case 'string':
      return typeof value === 'string' && fitsString(value, shape)
    case 'number': {
      const isNumber = shape.integer ? Number.isSafeInteger(value) : Number.isFinite(value)
      return isNumber && (value as number) >= (shape.min ?? -Infinity) && (value as number) <= (shape.max ?? Infinity)
    }
    case 'bigint': {
      const read = readBigint(value)
      return typeof read === 'bigint' && read >= BigInt(shape.min ?? read) && read <= BigInt(shape.max ?? read)
    }
    case 'date':
      return !(readDate(value) instanceof Invalid)
    case 'url':
      return !(readUrl(value) instanceof Invalid)
    case 'bytes':
      return !(readBytes(value, false) instanceof Invalid)
    case 'array':
    case 'set':
    case 'map':
    case 'tuple':
      return Array.isArray(value) && fitsList(value, shape, types)
    case 'object':
      return isObject(value) && fitsObject(value, shape, types)
    default:
      return false
  }
}

function fitsList(items: unknown[], list: Shape, types: NamedTypes): boolean {
  const { length } = items
  if (list.kind === 'array' && (length < (list.minLength ?? 0) || length > (list.maxLength ?? length))) return false
  if (
    list.kind === 'tuple' &&
    length < list.elements.filter(({ optional }) => !optional).length + (list.trailing?.length ?? 0)
  )
    return false

  return items.every((item, index) => getItemShapes(list, index, length).some((each) => fitsShape(item, each, types)))
}

/** An undeclared field does not fit, because the app may refuse unknown fields. */
function fitsObject(fields: Record<string, unknown>, shape: ObjectShape, types: NamedTypes): boolean {
  const findShape = (name: string): Shape | undefined =>
    shape.properties.find((each) => each.name === name)?.shape ??
    listIndexSignatures(shape, types).find(({ key }) =>
      [name, Number(name)].some((each) => fitsShape(each, key, types)),
    )?.value

  return (
    shape.properties.every((each) => mayBeAbsent(each, types) || getOwn(fields, each.name) !== undefined) &&
    Object.entries(fields).every(([name, value]) => fitsShape(value, findShape(name) ?? { kind: 'never' }, types))
  )
}
