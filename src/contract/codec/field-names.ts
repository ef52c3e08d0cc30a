import { type DeclaredType, hasPunctuation } from './declared-type.ts'
import type { NameKey } from './fields.ts'

export interface ParsedFieldName {
  keys: NameKey[]
  /** The name starts with the declared name in `keys`, and the rest of the name cannot be parsed. */
  isMalformed: boolean
  /** The name has several segments, and the type declares each of them. */
  isDeclared?: boolean
}

interface NameSegment {
  key: NameKey
  end: number
}

/** Matches a name whose brackets were percent-encoded twice, or that ends in a space or in axios's JSON suffix `{}`. */
const mangledName = /^([^%{ ]+)(?:%5B|\{\}$| +$)/i
const plainSegment = /(?:^|\.)([^.[\]]+)|\[([^[\]]+)\]|(?!^)\[\]/y
const bracketedKey = /\[([^[\]]*(?:\[[^[\]]*\][^[\]]*)+)\]/y
const dottedKey = /\.?([^.[\]]+\.[^[\]]*)$/y

/**
 * Splits a field name into keys. `owner.email`, `owner[email]` and `rows[0].id` are paths into a value, and `rows[]`
 * appends to a list. At each segment, a declared name such as `hub.mode` is matched whole before the rest is split. A
 * name in any other syntax is a single key.
 */
export function parseName(name: string, root?: DeclaredType): ParsedFieldName {
  const garbled = mangledName.exec(name)?.[1]
  if (garbled && root?.names.has(garbled) && !root.findField(name)) return { keys: [garbled], isMalformed: true }
  if (!hasPunctuation(name)) return { keys: [name], isMalformed: false }

  const keys: NameKey[] = []
  let type = root

  for (let at = 0; at < name.length; ) {
    const step = readSegment(name, at, type)
    if (!step) {
      const isMalformed = typeof keys[0] === 'string' && root?.names.has(keys[0]) === true
      return { keys: isMalformed ? keys.slice(0, 1) : [name], isMalformed }
    }
    keys.push(step.key)
    at = step.end
    type = type && findChildType(type, step.key)
  }
  return { keys, isMalformed: false, isDeclared: keys.length > 1 && type !== undefined }
}

/**
 * Returns the path of a form control. The path of `tags[]` is `tags`. A row with no index gets an empty key, which
 * matches no item of a list.
 */
export function splitName(name: string, root?: DeclaredType): string[] {
  const { keys } = parseName(name, root)
  return (keys.at(-1) === null ? keys.slice(0, -1) : keys).map((key) => key ?? '')
}

function readSegment(name: string, at: number, type: DeclaredType | undefined): NameSegment | undefined {
  const declared = type && readDeclaredName(name, at, type)
  if (declared) return declared

  const plain = matchSegment(plainSegment, name, at)
  if (!type?.isRecord) return plain
  if (!plain) return matchSegment(bracketedKey, name, at)
  if (plain.key === null || type.names.has(plain.key)) return plain

  // If a record holds only scalars, a further dot can only be a part of the key.
  const value = type.findField(plain.key) as DeclaredType
  const holdsFields = value.isOpen || value.objects.length > 0 || value.lists.length > 0
  return holdsFields ? plain : (matchSegment(dottedKey, name, at) ?? plain)
}

function readDeclaredName(name: string, at: number, type: DeclaredType): NameSegment | undefined {
  for (const key of type.punctuatedNames) {
    for (const spelling of [at === 0 ? key : `.${key}`, `[${key}]`]) {
      const end = at + spelling.length
      if (name.startsWith(spelling, at) && '.['.includes(name.charAt(end))) return { key, end }
    }
  }
  return undefined
}

function matchSegment(pattern: RegExp, name: string, at: number): NameSegment | undefined {
  pattern.lastIndex = at
  const found = pattern.exec(name)
  return found ? { key: found[1] ?? found[2] ?? null, end: pattern.lastIndex } : undefined
}

function findChildType(type: DeclaredType, key: NameKey): DeclaredType | undefined {
  if (key === null) return type.findItem(0, Infinity)
  return (/^\d+$/.test(key) ? type.findItem(Number(key), Infinity) : undefined) ?? type.findField(key)
}
