import { type Contract, contractVersion } from './contract.ts'
import { credentialForms, isCredential } from './credentials.ts'
import { formats, holePatterns } from './formats.ts'
import { isServerUrl, serverUrlForm } from './server-urls.ts'
import type { Template } from './shape.ts'

/** Validates a value, and throws a `TypeError` that names `location` if the value is wrong. */
type ValueValidator = (value: unknown, location: string) => void

type JsonRecord = Record<string, unknown>

const identifier = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u

/**
 * Validates every part of a contract that came from a file or a server, because code is generated from it. Unknown
 * fields are allowed.
 */
export function checkContract(value: unknown): asserts value is Contract {
  const { version, types } = Object(value) as JsonRecord
  if (!Number.isInteger(version) || (version as number) < 1)
    throw new TypeError('It has no valid version field, so it is not a contract.')
  if (version !== contractVersion)
    throw new TypeError(
      `It has version ${version}, and this Kingpost reads version ${contractVersion}. Upgrade Kingpost.`,
    )

  const isDefined = (name: unknown): boolean => typeof name === 'string' && Object.hasOwn(Object(types), name)
  const shape = createShapeValidator(expectValue('the name of one of its types', isDefined))
  const signature = expectFields({
    ...documented,
    parameters: expectArray(expectFields({ ...documented, name, shape, optional: flag, rest: flag })),
    result: shape,
    stream: flag,
    tracked: flag,
    failures: expectArray(expectFields({ code: text, status: allowMissing(status), data: allowMissing(shape) })),
  })

  expectFields({
    about: allowMissing(
      expectFields({
        title: text,
        version: text,
        description: allowMissing(text),
        credentials: expectArray(expectValue(credentialForms, isCredential)),
        servers: allowMissing(expectArray(expectValue(`one of the ${serverUrlForm}`, isServerUrl))),
      }),
    ),
    rpcPath: (value, location) => (value === '' ? undefined : path(value, location)),
    limits: expectFields({ batch: number, body: number, inFlight: number }),
    heartbeat: number,
    csrfToken: flag,
    failureBody: allowMissing(shape),
    requestIdHeader: allowMissing(text),
    nullableResults: flag,
    types: expectRecord(name, expectFields({ ...documented, shape })),
    functions: expectArray(
      expectFields({
        ...documented,
        name: text,
        path: expectArray(text),
        kind: expectOneOf(['query', 'mutation']),
        auth: allowMissing(expectFields({ roles: expectArray(expectArray(text)) })),
        optionalAuth: flag,
        authorizes: flag,
        route: expectFields({
          method: expectOneOf(['GET', 'POST', 'PUT', 'PATCH', 'DELETE']),
          path,
          template: allowMissing(path),
          pathArguments: allowMissing(expectValue('false', (value) => value === false)),
          alsoPost: flag,
          body: allowMissing(text),
          status: allowMissing(
            expectValue(
              'a status from 200 to 299',
              (value) => typeof value === 'number' && /^2\d\d$/.test(String(value)),
            ),
          ),
          accepts: allowMissing(expectArray(text)),
        }),
        signatures: expectArray(signature, 1),
      }),
    ),
  })(value, 'contract')

  for (const start of Object.keys(types as object)) checkAliasCycle(start, types as Contract['types'], [])
  checkNameConflicts((value as Contract).functions.map((each) => each.name))
}

function createShapeValidator(defined: ValueValidator): ValueValidator {
  const shape: ValueValidator = (value, location) => {
    expectOneOf(Object.keys(kinds))(Object(value).kind, `${location}.kind`)
    // Some code recognises a kind only by its `wire` or `items` field. On any other kind, these fields would let in a
    // shape that was never validated.
    expectFields({ wire: absent, items: absent, ...kinds[Object(value).kind] })(value, location)
  }
  const lengths = { minLength: allowMissing(number), maxLength: allowMissing(number) }
  const digits = allowMissing(
    expectValue('decimal text', (value) => typeof value === 'string' && /^-?\d+$/.test(value)),
  )
  const plain = ['null', 'undefined', 'boolean', 'unknown', 'never', 'date', 'url', 'file', 'response', 'bytes']

  const kinds: Record<string, Record<string, ValueValidator>> = {
    ...Object.fromEntries(plain.map((kind) => [kind, {}])),
    literal: {
      value: expectValue('text, a number or a boolean', (value) =>
        ['string', 'number', 'boolean'].includes(typeof value),
      ),
    },
    string: {
      ...lengths,
      patterns: allowMissing(expectArray(text)),
      formats: allowMissing(expectArray(expectOneOf(Object.keys(formats)))),
      template: allowMissing(validateTemplate),
    },
    number: { integer: flag, min: allowMissing(number), max: allowMissing(number) },
    bigint: { min: digits, max: digits },
    array: { ...lengths, items: shape },
    set: { items: shape },
    map: { keys: shape, values: shape },
    tuple: {
      elements: expectArray(expectFields({ shape, optional: flag })),
      rest: allowMissing(shape),
      trailing: allowMissing(expectArray(shape)),
    },
    object: {
      properties: expectArray(
        expectFields({ ...documented, name: text, shape, optional: flag, typedAsRequired: flag }),
      ),
      indexes: allowMissing(expectArray(expectFields({ key: shape, value: shape }))),
    },
    union: { members: expectArray(shape, 1) },
    ref: { name: defined },
    toJSON: { wire: shape },
    custom: { name: text, wire: shape },
  }
  return shape
}

function validateTemplate(value: unknown, location: string): void {
  expectFields({ texts: expectArray(text), holes: expectArray(expectOneOf(Object.keys(holePatterns))) })(
    value,
    location,
  )

  const { texts, holes } = value as Template
  if (texts.length !== holes.length + 1) throw new TypeError(`${location} must have one more text than it has holes.`)
}

/** Throws if two functions have the same name, or if a function has the name of a group. */
function checkNameConflicts(names: string[]): void {
  const taken = new Set(names.flatMap((name) => [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index))))

  for (const name of names) {
    if (taken.has(name)) throw new TypeError(`contract.functions uses the name ${JSON.stringify(name)} twice.`)
    taken.add(name)
  }
}

/** Throws if a type is an alias of itself. A type may still contain itself inside an object or a list. */
function checkAliasCycle(name: string, types: Contract['types'], ancestors: string[]): void {
  if (ancestors.includes(name)) throw new TypeError(`contract.types.${name} is defined as itself.`)

  for (const pending = [types[name]?.shape]; pending.length > 0; ) {
    const shape = pending.pop()
    if (shape?.kind === 'ref') checkAliasCycle(shape.name, types, [...ancestors, name])
    else if (shape?.kind === 'union') pending.push(...shape.members)
    else if (shape && 'wire' in shape) pending.push(shape.wire)
  }
}

function expectValue(wanted: string, passes: (value: unknown) => boolean): ValueValidator {
  return (value, location) => {
    if (!passes(value)) throw new TypeError(`${location} must be ${wanted}.`)
  }
}

function expectOneOf(choices: string[]): ValueValidator {
  return expectValue(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string))
}

function allowMissing(check: ValueValidator): ValueValidator {
  return (value, location) => value === undefined || check(value, location)
}

function expectArray(item: ValueValidator, minLength = 0): ValueValidator {
  return (value, location) => {
    expectValue(
      minLength ? 'a list that is not empty' : 'a list',
      () => Array.isArray(value) && value.length >= minLength,
    )(value, location)
    for (const [index, each] of (value as unknown[]).entries()) item(each, `${location}[${index}]`)
  }
}

function expectRecord(key: ValueValidator, item: ValueValidator): ValueValidator {
  return (value, location) => {
    object(value, location)
    for (const [name, each] of Object.entries(value as JsonRecord)) {
      key(name, `The key ${JSON.stringify(name)} of ${location}`)
      item(each, `${location}.${name}`)
    }
  }
}

function expectFields(checks: Record<string, ValueValidator>): ValueValidator {
  return (value, location) => {
    object(value, location)
    for (const [name, check] of Object.entries(checks)) check((value as JsonRecord)[name], `${location}.${name}`)
  }
}

const object = expectValue('an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value))
const absent = expectValue('left out', (value) => value === undefined)
const text = expectValue('text', (value) => typeof value === 'string')
const number = expectValue('a number', Number.isFinite)
const status = expectValue(
  'a status from 400 to 599',
  (value) => typeof value === 'number' && /^[45]\d\d$/.test(String(value)),
)
const flag = allowMissing(expectValue('true', (value) => value === true))
const name = expectValue('an identifier', (value) => typeof value === 'string' && identifier.test(value))
const path = expectValue('a path', (value) => typeof value === 'string' && /^\/(?![/\\])\P{Cc}*$/u.test(value))
const documented = {
  description: allowMissing(text),
  example: allowMissing(text),
  default: allowMissing(text),
  deprecated: allowMissing(expectValue('text or true', (value) => value === true || typeof value === 'string')),
}
