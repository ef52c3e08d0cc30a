// Parses date-times with a time zone, in the formats that other software writes. `Date.parse` cannot be used: it reads
// 30 February as 2 March, assumes the server's zone if the text has none, and does not say why it failed.
import { maxDateTime, minDateTime } from './date-text.ts'
import { Invalid } from './invalid.ts'
import { findInstants, isZone } from './time-zones.ts'

type DateTimeFields = Partial<Record<DateFieldName | TimeFieldName, string>>
type DateFieldName = 'weekday' | 'year' | 'month' | 'day'
type TimeFieldName = 'hour' | 'minute' | 'second' | 'fraction' | 'meridiem' | 'zone' | 'lateZone'

const example = '2026-12-25T09:30:00Z'
const outOfRange = 'is out of range: in UTC, it must lie in the years 0 to 9999'
const dayLength = 86_400_000
const months = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC']
const weekdays = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT']

// Only the first three letters of a name are captured.
const weekday = `(?:(?<weekday>${weekdays.join('|')})(?:(?:S|NES|RS|UR)?DAY)?,? )?`
const monthName = `(?<month>${months.join('|')})(?:UARY|RUARY|CH|IL|E|Y|UST|T|TEMBER|OBER|EMBER)?`
const day = '(?<day>\\d\\d?)'
const year = '(?<year>\\d{4})'
const fraction = '(?:[.,](?<fraction>\\d+))?'
const clock = `(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)${fraction})?(?: ?(?<meridiem>[AP]M)\\b)?`
const isoClock = `(?<hour>\\d\\d)(?:(?<colon>:?)(?<minute>\\d\\d)(?:\\k<colon>(?<second>\\d\\d)${fraction})?)?`
// The lookahead stops a fraction of an hour or an extra digit from being read as the start of the zone.
const zone = '(?<zone>(?![\\d.,:]).*)'

const timeAfterDate = `(?:(?:,? |:| AT )${clock}${zone})?$`

/** The format of RFC 2822 and HTTP: `Wed, 04 Mar 2026 09:30:00 GMT`. Access logs write `04/Mar/2026:09:30:00 +0000`. */
const mailForm = new RegExp(`^${weekday}${day}[ /-]${monthName}[ /-]${year}${timeAfterDate}`)

const forms = [
  // SQL, Go, Ruby and Java follow ISO 8601, except in the zone. Some leave out leading zeros, or add AM or PM.
  new RegExp(`^${year}(?<dash>[-/])(?<month>\\d\\d?)\\k<dash>${day}[T ]${clock}${zone}$`),
  // ISO 8601 has an extended format with separators, and a basic format without them.
  new RegExp(
    `^(?<year>\\d{4}|[+-]?\\d{4,6}(?=-))(?<dash>[-/]?)(?<month>\\d\\d)\\k<dash>(?<day>\\d\\d)(?:[T ]${isoClock}${zone})?$`,
  ),
  mailForm,
  // `URLSearchParams`, `FormData` and jQuery send JavaScript's `String(date)`. This also matches `March 4, 2026`.
  new RegExp(`^${weekday}${monthName} ${day},? ${year}${timeAfterDate}`),
  // The `date` command and Java's `Date` put the zone before the year. Git and PostgreSQL put it after.
  ...[`${monthName} ${day}`, `${day} ${monthName}`].map(
    (date) => new RegExp(`^${weekday}${date} ${clock}(?<zone> \\S+)? ${year}(?<lateZone> \\S+)?$`),
  ),
  // With dots, the day always comes first.
  new RegExp(`^${day}\\.(?<month>\\d\\d?)\\.${year}${timeAfterDate}`),
]

/** The JSON format of WCF and older ASP.NET. The number is a UTC timestamp, whatever offset follows it. */
const dotNetForm = /^\/DATE\((-?\d{1,16})(?:[+-]\d{4})?\)\/$/

/** Text that may follow an offset and is ignored: `[Europe/Paris]`, `(CET)`, and Go's `CET m=+0.01`. */
const zoneSuffix =
  '(?:(?:\\[[^\\]]+\\])+| \\([^)]*\\)|(?: [A-Z]{3,5}| [+-]\\d{2,4}| [A-Z]+/[\\w/+-]+)?(?: M=[+-][\\d.]+)?)'
const offset = '([+-])(\\d\\d|\\d(?=:|$))(?::?(\\d\\d)(?::?(\\d\\d))?)?'
/** Rails puts the zone's abbreviation before the offset. */
const offsetZone = new RegExp(`^(?:GMT|UTC?|[A-Z]{3,5} )?${offset}${zoneSuffix}$`)
/** Noda Time writes `Europe/Paris (+01)`. */
const nodaZone = new RegExp(`^[\\w/+-]+ \\(${offset}\\)$`)
const utcZone = /^(?:Z|GMT|UTC?|\[UTC\])(?:(?:\[[^\]]+\])+| \([^)]*\))?$/
const namedZone = /^(?:\[!?([A-Z]+\/[\w/+-]+)\](?:\[U-CA=[\w-]+\])?|([A-Z]+\/[\w/+-]+))$/

/** The offsets in hours of common abbreviations that have one meaning, unlike IST, BST, CST and AST. */
// biome-ignore format: a line for each part of the world
const zoneHours = new Map(Object.entries({
  WET: 0, WEST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, SAST: 2,
  EST: -5, EDT: -4, MST: -7, MDT: -6, PDT: -7, AKST: -9, AKDT: -8, HST: -10,
  HKT: 8, SGT: 8, JST: 9, KST: 9,
  AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13,
}))

/**
 * RFC 2822 defines these abbreviations. In other formats they may mean Cuba and the Philippines. CST is left out,
 * because software in China writes it for +08:00 even in email.
 */
const mailZoneHours = new Map(Object.entries({ CDT: -5, PST: -8 }))

/**
 * Parses text that names exactly one instant, in the range that can be encoded again. For any other text, it returns an
 * `Invalid` that names the cause.
 */
export function parseDateTime(text: string): Date | Invalid {
  const time = readInstant(text.trim().toUpperCase().replace('\u2212', '-').replace(/\s+/g, ' '))
  if (time instanceof Invalid) return time
  return time >= minDateTime && time <= maxDateTime ? new Date(time) : new Invalid(outOfRange, 'format')
}

/**
 * Explains why a string is not a valid `Format<'date-time'>`. The function receives such a string unchanged, so only
 * RFC 3339 is accepted.
 */
export function explainDateTimeFormat(text: string): Invalid {
  const date = parseDateTime(text)
  return date instanceof Invalid ? date : new Invalid(`must be written as RFC 3339 has it, like ${example}`, 'format')
}

function readInstant(text: string): number | Invalid {
  // PostgreSQL writes `BC` and `infinity` for times outside the range that can be encoded.
  if (/ BC$|^-?INFINITY$/.test(text)) return new Invalid(outOfRange, 'format')

  const form = forms.find((each) => each.test(text))
  const parts: DateTimeFields | undefined = form?.exec(text)?.groups
  if (!parts) {
    const milliseconds = dotNetForm.exec(text)?.[1]
    return milliseconds ? Number(milliseconds) : new Invalid(explainUnknownForm(text), 'format')
  }

  const midnight = readDay(parts)
  if (midnight instanceof Invalid) return midnight
  if (parts.hour === undefined) return new Invalid(`is only a date. Add a time and a zone, as in ${example}`, 'format')

  const time = readTimeOfDay(parts)
  if (time instanceof Invalid) return time

  const instant = applyZone(midnight + time, `${parts.zone ?? ''}${parts.lateZone ?? ''}`.trim(), form === mailForm)
  if (instant instanceof Invalid || parts.second !== '60' || (instant + 1) % dayLength === 0) return instant
  return new Invalid('has a 60th second, which only the last minute of a day in UTC can have', 'format')
}

function explainUnknownForm(text: string): string {
  const rule = `must be a date and time, written like ${example}`
  if (/^-?\d+(\.\d+)?$/.test(text)) return `${rule}. A number could count seconds or milliseconds`
  if (/^\d\d?[/-]\d\d?[/-]\d\d/.test(text)) return `${rule}. It is unclear if the day or the month is first`
  if (/\b\d\d?[ -][A-Z]{3}[ -]\d\d\b(?!:)/.test(text)) return `${rule}. Its year has no century`
  return rule
}

function readDay({ weekday, year, month = '', day }: DateTimeFields): number | Invalid {
  const monthIndex = months.includes(month) ? months.indexOf(month) : Number(month) - 1
  // A Date cannot hold every year of six digits, so the year is shifted by whole 400-year cycles of the calendar.
  const cycles = Math.floor(Number(year) / 400) - 5
  const date = new Date(Date.UTC(Number(year) - cycles * 400, monthIndex, Number(day)))

  if (date.getUTCMonth() !== monthIndex) return new Invalid('names a day that does not exist', 'format')
  if (weekday && weekday !== weekdays[date.getUTCDay()])
    return new Invalid('names the wrong weekday for its date', 'format')
  return date.getTime() + cycles * 146_097 * dayLength
}

function readTimeOfDay({
  hour,
  minute = '0',
  second = '0',
  fraction = '',
  meridiem,
}: DateTimeFields): number | Invalid {
  if (meridiem && (Number(hour) < 1 || Number(hour) > 12))
    return new Invalid('names a time of day that does not exist', 'format')

  const hours = meridiem ? (Number(hour) % 12) + 12 * Number(meridiem === 'PM') : Number(hour)
  const [minutes, seconds] = [Number(minute), Number(second)]
  // ISO 8601 and PostgreSQL write the end of a day as 24:00.
  const isEndOfDay = hours === 24 && minutes === 0 && seconds === 0 && Number(fraction) === 0
  if ((hours > 23 && !isEndOfDay) || minutes > 59 || seconds > 60)
    return new Invalid('names a time of day that does not exist', 'format')

  // A Date has no leap seconds. Using the last millisecond before the leap second preserves both the day and the order
  // of events.
  const milliseconds = seconds === 60 ? 59_999 : seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'))
  return (hours * 60 + minutes) * 60_000 + milliseconds
}

/** Converts a wall-clock time, given as if it were a UTC timestamp, to the real timestamp in `zone`. */
function applyZone(wall: number, zone: string, isMail: boolean): number | Invalid {
  if (zone === '') return new Invalid('has no time zone. Add Z for UTC, or an offset such as +01:00', 'format')
  if (utcZone.test(zone)) return wall
  const abbreviated = zoneHours.get(zone) ?? (isMail ? mailZoneHours.get(zone) : undefined)
  if (abbreviated !== undefined) return wall - abbreviated * 3_600_000

  const [, sign, hours, minutes = 0, seconds = 0] = offsetZone.exec(zone) ?? nodaZone.exec(zone) ?? []
  if (sign) {
    if (Number(hours) > 23 || Number(minutes) > 59 || Number(seconds) > 59)
      return new Invalid('has an offset from UTC that does not exist', 'format')
    return wall - (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
  }

  const [, bracketed, name = bracketed] = namedZone.exec(zone) ?? []
  if (name && isZone(name)) return applyNamedZone(wall, name)
  return new Invalid(
    'has a time zone that is unknown or has several meanings. Use Z, or an offset such as +01:00',
    'format',
  )
}

function applyNamedZone(wall: number, name: string): number | Invalid {
  // `Intl` throws for a time that a Date cannot hold. `parseDateTime` rejects such a year afterwards.
  if (wall < minDateTime - dayLength || wall > maxDateTime + dayLength) return wall

  const [instant, other] = findInstants(wall, name)
  if (instant === undefined) return new Invalid('is a time that the clocks skip on that day', 'format')
  return other === undefined ? instant : new Invalid('is a time that comes twice on that day. Add its offset', 'format')
}
