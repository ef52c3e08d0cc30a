import type { StringFormat, TemplateHole } from './shape.ts'

const leapYear = '(?:\\d\\d(?:0[48]|[2468][048]|[13579][26])|(?:[02468][048]|[13579][26])00)'
const monthAndDay = '(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)'
const date = `(?:\\d{4}-${monthAndDay}|${leapYear}-02-29)`
const hourAndMinute = '(?:[01]\\d|2[0-3]):[0-5]\\d'
const seconds = ':[0-5]\\d(?:\\.\\d+)?'
const offset = `(?:[Zz]|[+-]${hourAndMinute})`
const label = '[A-Za-z\\d](?:[A-Za-z\\d-]{0,61}[A-Za-z\\d])?'
const mailbox = "[\\w!#$%&'*+/=?^`{|}~-]+"
const octet = '(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)'

/**
 * The pattern of each `Format`, and its description in error messages. The URL parser validates the formats that have
 * no pattern.
 */
export const formats: Record<StringFormat, { expected: string; pattern?: string }> = {
  email: {
    expected: 'an email address',
    pattern: `^(?=.{1,254}$)${mailbox}(?:\\.${mailbox})*@(?:${label}\\.)+${label}$`,
  },
  url: { expected: 'an absolute URL' },
  uuid: { expected: 'a UUID', pattern: '^[\\da-fA-F]{8}(?:-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}$' },
  slug: { expected: 'lower-case words joined by hyphens', pattern: '^(?!-)(?!.*--)[a-z\\d-]*[a-z\\d]$' },
  date: { expected: 'a date that exists, written like 2026-12-25', pattern: `^${date}$` },
  time: { expected: 'a time like 09:30 or 09:30:00Z', pattern: `^${hourAndMinute}(?:${seconds})?${offset}?$` },
  'date-time': {
    expected: 'a date and time that exist, with a zone, written like 2026-12-25T09:30:00Z',
    pattern: `^${date}[Tt ]${hourAndMinute}${seconds}${offset}$`,
  },
  hostname: { expected: 'a host name', pattern: `^(?=.{1,253}$)${label}(?:\\.${label})*$` },
  ipv4: { expected: 'an IPv4 address', pattern: `^${octet}(?:\\.${octet}){3}$` },
  ipv6: { expected: 'an IPv6 address' },
}

/** Matches a decimal number in a record key, a placeholder of a template literal type, or a query string. */
export const numberPattern = '[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][+-]?\\d+)?'

/** The maximum number of digits in a bigint. There is a limit because parsing takes more than linear time. */
export const bigintDigits = 4096

export const bigintPattern: string = `-?\\d{1,${bigintDigits}}`

/** The pattern for each kind of placeholder in a template literal type. */
export const holePatterns: Record<TemplateHole, string> = {
  string: '[\\s\\S]*',
  number: numberPattern,
  bigint: '-?(?:0|[1-9]\\d*)',
  Uppercase: '\\P{Changes_When_Uppercased}*',
  Lowercase: '\\P{Changes_When_Lowercased}*',
  Capitalize: '(?:\\P{Changes_When_Uppercased}[\\s\\S]*)?',
  Uncapitalize: '(?:\\P{Changes_When_Lowercased}[\\s\\S]*)?',
}

/**
 * Compiles a `Pattern` in Unicode mode, as JSON Schema does. A pattern that is invalid in that mode is compiled without
 * it.
 */
export function compilePattern(source: string): RegExp {
  try {
    return new RegExp(source, 'u')
  } catch {
    return new RegExp(source)
  }
}
