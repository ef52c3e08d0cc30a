import { isObject } from '../../../contract/codec/checks.ts'
import { StartError } from '../../../contract/start-error.ts'
import { listDefinitions, listGuards } from '../app/definitions.ts'

type ValueRule = [expected: string, test: (value: unknown) => boolean, isRequired?: true]

/**
 * Describes the valid values of one option. A rule is either a test with a description for the error message, or an
 * object of rules for nested options. If the nested rules are under `orFalse`, the option may also be `false`. If they
 * are under `orBoolean`, it may also be `true` or `false`.
 */
export type OptionRule = ValueRule | { [name: string]: OptionRule }

export type OptionRules<Options> = Record<keyof Options, OptionRule>

export const aBoolean: ValueRule = ['true or false', (value) => typeof value === 'boolean']
export const aString: ValueRule = ['a string', (value) => typeof value === 'string']
export const aFunction: ValueRule = ['a function', (value) => typeof value === 'function']
export const anObject: ValueRule = ['an object', isObject]
export const aPositiveInteger: ValueRule = [
  'a whole number above 0',
  (value) => Number.isSafeInteger(value) && (value as number) > 0,
]

/** The upper bound exists because a timer for more than 2^31 - 1 ms fires immediately. */
export const aTimeout: ValueRule = [
  'a number of milliseconds from 1 to 2147483647, or Infinity',
  (value) => typeof value === 'number' && ((value >= 1 && value < 2 ** 31) || value === Infinity),
]

export const aPath: ValueRule = [
  "'' or a path that starts with a slash, such as '/api'",
  (value) => typeof value === 'string' && /^(\/[^/?#\s]+)*\/?$/.test(value),
]

export function createListRule(expected: string, test: (item: unknown) => boolean): OptionRule {
  return [`a list of ${expected}`, (value) => Array.isArray(value) && value.every(test)]
}

export function createMethodsRule(...methods: string[]): ValueRule {
  return [
    `an object with the methods ${methods.join(', ')}`,
    (value) => isObject(value) && methods.every((name) => typeof value[name] === 'function'),
  ]
}

export function markRequired([expected, test]: ValueRule): ValueRule {
  return [expected, test, true]
}

/**
 * Throws for an unknown or invalid option. This is checked at run time because a type error outside a signature does
 * not stop the app from starting, and a misspelled guard must not leave a function unprotected.
 */
export function checkOptions(options: unknown, rules: Record<string, OptionRule>, owner: string, prefix = ''): void {
  if (!isObject(options)) throw new StartError(`${owner}: ${prefix.slice(0, -1) || 'the options'} must be an object.`)

  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined

    if (!rule)
      throw new StartError(
        `${owner}: there is no option ${prefix}${name}. The options are: ${Object.keys(rules).join(', ')}.`,
      )
    if (value === undefined) continue

    if (Array.isArray(rule)) {
      if (!rule[1](value)) throw new StartError(`${owner}: ${prefix}${name} must be ${rule[0]}.`)
      rejectGuards(value, `${owner}: ${prefix}${name}`)
    } else if (rule.orBoolean) {
      if (isObject(value)) checkOptions(value, rule.orBoolean as Record<string, OptionRule>, owner, `${prefix}${name}.`)
      else if (typeof value !== 'boolean')
        throw new StartError(`${owner}: ${prefix}${name} must be true, false or an object.`)
    } else if (rule.orFalse && value !== false && !isObject(value)) {
      throw new StartError(`${owner}: ${prefix}${name} must be an object or false.`)
    } else if (!rule.orFalse || value !== false) {
      checkOptions(value, (rule.orFalse ?? rule) as Record<string, OptionRule>, owner, `${prefix}${name}.`)
    }
  }

  for (const [name, rule] of Object.entries(rules)) {
    if (Array.isArray(rule) && rule[2] && options[name] === undefined)
      throw new StartError(`${owner}: ${prefix}${name} is missing. It must be ${rule[0]}.`)
  }
}

/** Throws if a function that is not in a tree, such as a layout, has guards. Nothing would enforce them. */
export function rejectGuards(value: unknown, subject: string): void {
  const names = listDefinitions(value).flatMap(({ options }) => listGuards(options))
  if (names.length === 0) return

  throw new StartError(
    `${subject} has guards (${names.join(', ')}), which apply only to a function under api, pages, actions or the app's routes.\n  Fix: Put the guards on such a function, or on a group around it.`,
  )
}

/** Merges options over their defaults. An option that is set to `undefined` gets its default. */
export function withDefaults<Options extends object>(defaults: Options, given: Partial<Options> = {}): Options {
  return { ...defaults, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) }
}
