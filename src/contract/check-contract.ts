import { type Contract, contractVersion } from './contract.ts'
import { credentialForms, isCredential } from './credentials.ts'
import { formats, holePatterns } from './formats.ts'
import type { Template } from './shape.ts'

/** Checks a value, and throws with its place if it is wrong. */
type Check = (value: unknown, place: string) => void

type Entries = Record<string, unknown>

const identifier = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u

/** Code is written from a contract, so one from a file or a server must be a contract in every part. Unknown fields pass. */
export function checkContract(value: unknown): asserts value is Contract {
  const { version, types } = Object(value) as Entries
  if (!Number.isInteger(version) || (version as number) < 1)
    throw new TypeError('It has no version of the format, so it is not a contract.')
  if (version !== contractVersion)
    throw new TypeError(
      `It has version ${version}, and this Kingpost reads version ${contractVersion}. Upgrade Kingpost.`,
    )

  const isDefined = (name: unknown): boolean => typeof name === 'string' && Object.hasOwn(Object(types), name)
  const shape = shapeCheck(test('the name of one of its types', isDefined))
  const signature = fields({
    ...documented,
    parameters: listOf(fields({ name, shape, optional: flag, rest: flag, description: optional(text) })),
    result: shape,
    stream: flag,
    tracked: flag,
    failures: listOf(fields({ code: text, status: optional(status), data: optional(shape) })),
  })

  fields({
    about: optional(
      fields({
        title: text,
        version: text,
        description: optional(text),
        credentials: listOf(test(credentialForms, isCredential)),
      }),
    ),
    rpcPath: path,
    limits: fields({ batch: number, body: number, inFlight: number }),
    heartbeat: number,
    csrfToken: flag,
    nullableResults: flag,
    types: recordOf(name, fields({ ...documented, shape })),
    functions: listOf(
      fields({
        ...documented,
        name: text,
        path: listOf(text),
        kind: oneOf(['query', 'mutation']),
        auth: optional(fields({ roles: listOf(listOf(text)) })),
        route: fields({
          method: oneOf(['GET', 'POST', 'PUT', 'PATCH', 'DELETE']),
          path,
          alsoPost: flag,
          accepts: optional(listOf(text)),
        }),
        signatures: listOf(signature, 1),
      }),
    ),
  })(value, 'contract')

  for (const start of Object.keys(types as object)) refuseLoop(start, types as Contract['types'], [])
  refuseClashes((value as Contract).functions.map((each) => each.name))
}

function shapeCheck(defined: Check): Check {
  const shape: Check = (value, place) => {
    oneOf(Object.keys(kinds))(Object(value).kind, `${place}.kind`)
    // Readers tell some kinds by these two fields alone, so on another kind they would let in a shape unchecked.
    fields({ wire: absent, items: absent, ...kinds[Object(value).kind] })(value, place)
  }
  const lengths = { minLength: optional(number), maxLength: optional(number) }
  const digits = optional(test('decimal text', (value) => typeof value === 'string' && /^-?\d+$/.test(value)))
  const plain = ['null', 'undefined', 'boolean', 'unknown', 'never', 'date', 'url', 'file', 'response', 'bytes']

  const kinds: Record<string, Record<string, Check>> = {
    ...Object.fromEntries(plain.map((kind) => [kind, {}])),
    literal: {
      value: test('text, a number or a boolean', (value) => ['string', 'number', 'boolean'].includes(typeof value)),
    },
    string: {
      ...lengths,
      patterns: optional(listOf(text)),
      formats: optional(listOf(oneOf(Object.keys(formats)))),
      template: optional(template),
    },
    number: { integer: flag, min: optional(number), max: optional(number) },
    bigint: { min: digits, max: digits },
    array: { ...lengths, items: shape },
    set: { items: shape },
    map: { keys: shape, values: shape },
    tuple: {
      elements: listOf(fields({ shape, optional: flag })),
      rest: optional(shape),
      trailing: optional(listOf(shape)),
    },
    object: {
      properties: listOf(fields({ ...documented, name: text, shape, optional: flag, typedAsRequired: flag })),
      indexes: optional(listOf(fields({ key: shape, value: shape }))),
    },
    union: { members: listOf(shape, 1) },
    ref: { name: defined },
    toJSON: { wire: shape },
    custom: { name: text, wire: shape },
  }
  return shape
}

function template(value: unknown, place: string): void {
  fields({ texts: listOf(text), holes: listOf(oneOf(Object.keys(holePatterns))) })(value, place)

  const { texts, holes } = value as Template
  if (texts.length !== holes.length + 1) throw new TypeError(`${place} must have one more text than it has holes.`)
}

function refuseClashes(names: string[]): void {
  const taken = new Set(names.flatMap((name) => [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index))))

  for (const name of names) {
    if (taken.has(name)) throw new TypeError(`contract.functions uses the name ${JSON.stringify(name)} twice.`)
    taken.add(name)
  }
}

/** A type may hold itself inside an object or a list, but cannot simply be itself. */
function refuseLoop(name: string, types: Contract['types'], above: string[]): void {
  if (above.includes(name)) throw new TypeError(`contract.types.${name} stands for itself.`)

  for (const pending = [types[name]?.shape]; pending.length > 0; ) {
    const shape = pending.pop()
    if (shape?.kind === 'ref') refuseLoop(shape.name, types, [...above, name])
    else if (shape?.kind === 'union') pending.push(...shape.members)
    else if (shape && 'wire' in shape) pending.push(shape.wire)
  }
}

function test(wanted: string, passes: (value: unknown) => boolean): Check {
  return (value, place) => {
    if (!passes(value)) throw new TypeError(`${place} must be ${wanted}.`)
  }
}

function oneOf(choices: string[]): Check {
  return test(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string))
}

function optional(check: Check): Check {
  return (value, place) => value === undefined || check(value, place)
}

function listOf(item: Check, least = 0): Check {
  return (value, place) => {
    test(least ? 'a list that is not empty' : 'a list', () => Array.isArray(value) && value.length >= least)(
      value,
      place,
    )
    for (const [index, each] of (value as unknown[]).entries()) item(each, `${place}[${index}]`)
  }
}

function recordOf(key: Check, item: Check): Check {
  return (value, place) => {
    object(value, place)
    for (const [name, each] of Object.entries(value as Entries)) {
      key(name, `The key ${JSON.stringify(name)} of ${place}`)
      item(each, `${place}.${name}`)
    }
  }
}

function fields(checks: Record<string, Check>): Check {
  return (value, place) => {
    object(value, place)
    for (const [name, check] of Object.entries(checks)) check((value as Entries)[name], `${place}.${name}`)
  }
}

const object = test('an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value))
const absent = test('left out', (value) => value === undefined)
const text = test('text', (value) => typeof value === 'string')
const number = test('a number', Number.isFinite)
const status = test('a status from 400 to 599', (value) =>
  typeof value === 'number' && /^[45]\d\d$/.test(String(value)))
const flag = optional(test('true', (value) => value === true))
const name = test('an identifier', (value) => typeof value === 'string' && identifier.test(value))
const path = test('a path', (value) => typeof value === 'string' && /^\/(?![/\\])\P{Cc}*$/u.test(value))
const documented = {
  description: optional(text),
  deprecated: optional(test('text or true', (value) => value === true || typeof value === 'string')),
}
