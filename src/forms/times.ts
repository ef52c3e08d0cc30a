import { LRUCache } from 'lru-cache'
import { Invalid } from '../codec/invalid.ts'

const formatters = new LRUCache<string, Intl.DateTimeFormat>({ max: 200 })
const day = 86_400_000

/** Turns what a `datetime-local` sends into an instant. Any other text is left for the decoder. */
export function readLocalTime(text: string, zone: string): string | Invalid {
  const isLocal = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/.test(text)
  const wall = Date.parse(`${text}Z`)
  if (!isLocal || Number.isNaN(wall) || !new Date(wall).toISOString().startsWith(text.slice(0, 16))) return text

  // When clocks go back an hour comes twice, and the first is taken. When they go forward, one never comes.
  const instants = [wall - day, wall + day]
    .map((near) => wall - offsetAt(near, zone))
    .filter((each) => each + offsetAt(each, zone) === wall)
  return instants.length > 0
    ? new Date(Math.min(...instants)).toISOString()
    : new Invalid('is a time that the clocks skip on that day')
}

/** As a `datetime-local` takes it. */
export function writeLocalTime(date: Date, zone: string): string {
  return new Date(date.getTime() + offsetAt(date.getTime(), zone)).toISOString().replace(/(:00)?\.000Z$|Z$/, '')
}

export function isZone(zone: string): boolean {
  try {
    return Boolean(formatterOf(zone))
  } catch {
    return false
  }
}

export function offsetAt(instant: number, zone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(?:([+-])(\d+):(\d+)(?::(\d+))?)?/.exec(formatterOf(zone).format(instant)) ?? []
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

function formatterOf(timeZone: string): Intl.DateTimeFormat {
  const formatter = formatters.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  formatters.set(timeZone, formatter)
  return formatter
}
