import { isObject } from '../../../contract/codec/checks.ts'
import type { FunctionOptions } from './function-options.ts'
import {
  aBoolean,
  aFunction,
  aPath,
  aPositiveInteger,
  aTimeout,
  createListRule,
  markRequired,
  type OptionRule,
  type OptionRules,
} from './option-rules.ts'

const methods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']
const isFunction = (value: unknown): boolean => typeof value === 'function'
const isStringList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((each) => typeof each === 'string')

export const aValidator: OptionRule = [
  'a Standard Schema or a function',
  (value) => isFunction(value) || (isObject(value) && isFunction(Object(value['~standard']).validate)),
]
export const aRateLimit: OptionRule = {
  limit: markRequired(aPositiveInteger),
  window: markRequired(aPositiveInteger),
  key: aFunction,
}

export const functionRules: OptionRules<FunctionOptions> = {
  auth: aBoolean,
  roles: ['a list of at least one role', (value) => isStringList(value) && value.length > 0],
  authorize: aFunction,
  authenticate: aFunction,
  use: ['a function or a list of them', (value) => [value].flat().every(isFunction)],
  skip: ["a list of names, or '*'", (value) => value === '*' || isStringList(value)],
  validate: aValidator,
  unknownFields: ["'drop' or 'refuse'", (value) => value === 'drop' || value === 'refuse'],
  rateLimit: aRateLimit,
  cache: {
    orFalse: {
      ttl: markRequired(aPositiveInteger),
      shared: aBoolean,
      tags: ['a list of names or a function', (value) => isStringList(value) || isFunction(value)],
    },
  },
  csrf: aBoolean,
  bodyLimit: aPositiveInteger,
  layout: aFunction,
  timeout: aTimeout,
  method: [`one of ${methods.join(', ')}`, (value) => methods.includes(value as string)],
  path: aPath,
  pathArguments: aBoolean,
  body: ['the name of a parameter', (value) => typeof value === 'string' && value !== ''],
  status: [
    'a whole number from 200 to 299. For an error, use fail(). For a redirect, return a Response',
    (value) => Number.isInteger(value) && (value as number) >= 200 && (value as number) <= 299,
  ],
  accepts: createListRule('content types', (item) => typeof item === 'string' && /^[\w.+-]+\/[\w.+-]+$/.test(item)),
}
