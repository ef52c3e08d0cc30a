// Zoned date-times as other software writes them. `Date.parse` is of no use here: it reads 30 February as 2 March,
// takes the server's zone where the text has none, and gives no reason for a refusal.
import { earliest, latest } from './date-text.ts'
import { Invalid } from './invalid.ts'
import { findInstants, isZone } from './time-zones.ts'

type Parts = Partial<
  Record<'weekday' | 'year' | 'month' | 'day' | 'hour' | 'minute' | 'second' | 'fraction' | 'zone' | 'lateZone', string>
>

const example = '2026-12-25T09:30:00Z'
const dayLength = 86_400_000
const months = ['JAN', 'FEB', 'MAR', 'APR', 'MAY', 'JUN', 'JUL', 'AUG', 'SEP', 'OCT', 'NOV', 'DEC']
const weekdays = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT']

const weekday = `(?:(?<weekday>${weekdays.join('|')}),? )?`
const monthName = `(?<month>${months.join('|')})`
const fraction = '(?:[.,](?<fraction>\\d+))?'
const clock = `(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)${fraction})?`
const isoClock = `(?<hour>\\d\\d)(?:(?<colon>:?)(?<minute>\\d\\d)(?:\\k<colon>(?<second>\\d\\d)${fraction})?)?`
// Without this, a fraction of an hour or a stray digit would be taken for the start of the zone.
const zone = '(?<zone>(?![\\d.,:]).*)'

/** ISO 8601, extended or basic, and the forms of SQL, Go, Ruby and Java that differ from it only in the zone. */
const isoForm = new RegExp(
  `^(?<year>\\d{4}|[+-]?\\d{4,6}(?=-))(?<dash>[-/]?)(?<month>\\d\\d)\\k<dash>(?<day>\\d\\d)(?:[T ]${isoClock}${zone})?$`,
)
/** RFC 2822, and so HTTP: `Wed, 04 Mar 2026 09:30:00 GMT`. */
const mailForm = new RegExp(`^${weekday}(?<day>\\d\\d?)[ -]${monthName}[ -](?<year>\\d{4})(?: ${clock}${zone})?$`)
/** JavaScript's `String(date)`, which is what `URLSearchParams`, `FormData` and jQuery send. */
const scriptForm = new RegExp(`^${weekday}${monthName} (?<day>\\d\\d?) (?<year>\\d{4})(?: ${clock}${zone})?$`)
/** The `date` command and Java's `Date` put the zone before the year, and Git puts it after. */
const unixForm = new RegExp(
  `^${weekday}${monthName}  ?(?<day>\\d\\d?) ${clock}(?<zone> \\S+)? (?<year>\\d{4})(?<lateZone> \\S+)?$`,
)
/** The JSON of WCF and older ASP.NET. The number is in UTC, whatever offset follows it. */
const dotNetForm = /^\/DATE\((-?\d{1,16})(?:[+-]\d{4})?\)\/$/

/** What may follow an offset and changes nothing: `[Europe/Paris]`, `(CET)`, and Go's `CET m=+0.01`. */
const remark = '(?:(?:\\[[^\\]]+\\])+| \\([^)]*\\)|(?: [A-Z]{2,5}| [+-]\\d{2,4}| [A-Z]+/[\\w/+-]+)?(?: M=[+-][\\d.]+)?)'
const offsetZone = new RegExp(`^(?:GMT|UTC?)?([+-])(\\d\\d|\\d(?=:|$))(?::?(\\d\\d)(?::?(\\d\\d))?)?${remark}$`)
const utcZone = /^(?:Z|GMT|UTC?|\[UTC\])(?:(?:\[[^\]]+\])+| \([^)]*\))?$/
const namedZone = /^(?:\[!?([A-Z]+\/[\w/+-]+)\]|([A-Z]+\/[\w/+-]+))$/

/** The hours of RFC 2822's zones. CST is left out, since software in China writes it for +08:00. */
const mailZones: Record<string, number> = { EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 }

/** Reads text that names exactly one instant, and that can be sent back. Otherwise it says what is wrong. */
export function parseDateTime(text: string): Date | Invalid {
  const time = readInstant(text.trim().toUpperCase().replace('\u2212', '-'))
  if (time instanceof Invalid) return time
  return time >= earliest && time <= latest
    ? new Date(time)
    : new Invalid('is out of range: in UTC, it must lie in the years 0 to 9999')
}

/** Why a string is no `Format<'date-time'>`. The function gets that text unchanged, so only RFC 3339 will do. */
export function refuseDateTimeFormat(text: string): Invalid {
  const date = parseDateTime(text)
  return date instanceof Invalid ? date : new Invalid(`must be written as RFC 3339 has it, like ${example}`)
}

function readInstant(text: string): number | Invalid {
  const mail = mailForm.exec(text)
  const parts: Parts | undefined = (isoForm.exec(text) ?? mail ?? scriptForm.exec(text) ?? unixForm.exec(text))?.groups
  if (!parts) {
    const milliseconds = dotNetForm.exec(text)?.[1]
    return milliseconds ? Number(milliseconds) : new Invalid(`must be a date and time, written like ${example}`)
  }

  const midnight = readDay(parts)
  if (midnight instanceof Invalid) return midnight
  if (parts.hour === undefined) return new Invalid(`is only a date. Add a time and a zone, as in ${example}`)

  const time = readTimeOfDay(parts)
  if (time instanceof Invalid) return time

  const instant = applyZone(midnight + time, `${parts.zone ?? ''}${parts.lateZone ?? ''}`.trim(), mail !== null)
  if (instant instanceof Invalid || parts.second !== '60' || (instant + 1) % dayLength === 0) return instant
  return new Invalid('has a 60th second, which only the last minute of a day in UTC can have')
}

function readDay({ weekday, year, month = '', day }: Parts): number | Invalid {
  const monthIndex = months.includes(month) ? months.indexOf(month) : Number(month) - 1
  // The calendar repeats every 400 years, and a Date cannot hold every year of six digits.
  const cycles = Math.floor(Number(year) / 400) - 5
  const date = new Date(Date.UTC(Number(year) - cycles * 400, monthIndex, Number(day)))

  if (date.getUTCMonth() !== monthIndex) return new Invalid('names a day that does not exist')
  if (weekday && weekday !== weekdays[date.getUTCDay()]) return new Invalid('names the wrong weekday for its date')
  return date.getTime() + cycles * 146_097 * dayLength
}

function readTimeOfDay({ hour, minute = '0', second = '0', fraction = '' }: Parts): number | Invalid {
  const [hours, minutes, seconds] = [Number(hour), Number(minute), Number(second)]
  // ISO 8601 and PostgreSQL write the end of a day as 24:00.
  const isEndOfDay = hours === 24 && minutes === 0 && seconds === 0 && Number(fraction) === 0
  if ((hours > 23 && !isEndOfDay) || minutes > 59 || seconds > 60)
    return new Invalid('names a time of day that does not exist')

  // A Date has no leap seconds. The last millisecond before one keeps both the day and the order of events.
  const milliseconds = seconds === 60 ? 59_999 : seconds * 1000 + Number(fraction.slice(0, 3).padEnd(3, '0'))
  return (hours * 60 + minutes) * 60_000 + milliseconds
}

function applyZone(wall: number, zone: string, isMail: boolean): number | Invalid {
  if (zone === '') return new Invalid('has no time zone. Add Z for UTC, or an offset such as +01:00')
  if (utcZone.test(zone)) return wall
  if (isMail && Object.hasOwn(mailZones, zone)) return wall - (mailZones[zone] as number) * 3_600_000

  const [, sign, hours, minutes = 0, seconds = 0] = offsetZone.exec(zone) ?? []
  if (sign) {
    if (Number(hours) > 23 || Number(minutes) > 59 || Number(seconds) > 59)
      return new Invalid('has an offset from UTC that does not exist')
    return wall - (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
  }

  const [, bracketed, name = bracketed] = namedZone.exec(zone) ?? []
  if (name && isZone(name)) return applyNamedZone(wall, name)
  return new Invalid('has a time zone that is unknown or has several meanings. Use Z, or an offset such as +01:00')
}

function applyNamedZone(wall: number, name: string): number | Invalid {
  // `Intl` throws for what a Date cannot hold, and the caller refuses such a year anyway.
  if (wall < earliest - dayLength || wall > latest + dayLength) return wall

  const [instant, other] = findInstants(wall, name)
  if (instant === undefined) return new Invalid('is a time that the clocks skip on that day')
  return other === undefined ? instant : new Invalid('is a time that comes twice on that day. Add its offset')
}
