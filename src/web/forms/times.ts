import { Invalid } from '../../contract/codec/invalid.ts'
import { findInstants, getZoneOffset } from '../../contract/codec/time-zones.ts'

/** Converts the value of a `datetime-local` input to an ISO timestamp. Other text is left for the decoder to check. `near` is the timestamp that the input was given. */
export function readLocalTime(text: string, zone: string, near: number = Number.NaN): string | Invalid {
  const isLocal = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/.test(text)
  const wallClockTime = Date.parse(`${text}Z`)
  if (!isLocal || Number.isNaN(wallClockTime) || !new Date(wallClockTime).toISOString().startsWith(text.slice(0, 16)))
    return text

  // When clocks go back, a local time occurs twice. A time that was edited keeps its offset, and otherwise the earlier
  // instant is used. When clocks go forward, some local times do not occur.
  const instants = findInstants(wallClockTime, zone)
  if (instants.length === 0) return new Invalid('is a time that the clocks skip on that day', 'format')

  const isNear = (instant: number): boolean =>
    Math.abs(instant - near) < 86_400_000 && getZoneOffset(instant, zone) === getZoneOffset(near, zone)
  return new Date(instants.find(isNear) ?? Math.min(...instants)).toISOString()
}

/** Formats a date as the value of a `datetime-local` input, in the given time zone. */
export function writeLocalTime(date: Date, zone: string): string {
  return new Date(date.getTime() + getZoneOffset(date.getTime(), zone)).toISOString().replace(/(:00)?\.000Z$|Z$/, '')
}
