import { Invalid } from '../../contract/codec/invalid.ts'
import { findInstants, getZoneOffset } from '../../contract/codec/time-zones.ts'

/** Converts the value of a `datetime-local` input to an ISO timestamp. Other text is left for the decoder to check. */
export function readLocalTime(text: string, zone: string): string | Invalid {
  const isLocal = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/.test(text)
  const wallClockTime = Date.parse(`${text}Z`)
  if (!isLocal || Number.isNaN(wallClockTime) || !new Date(wallClockTime).toISOString().startsWith(text.slice(0, 16)))
    return text

  // When clocks go back, a local time occurs twice, and the earlier instant is used. When clocks go forward, some local
  // times do not occur.
  const instants = findInstants(wallClockTime, zone)
  return instants.length > 0
    ? new Date(Math.min(...instants)).toISOString()
    : new Invalid('is a time that the clocks skip on that day')
}

/** Formats a date as the value of a `datetime-local` input, in the given time zone. */
export function writeLocalTime(date: Date, zone: string): string {
  return new Date(date.getTime() + getZoneOffset(date.getTime(), zone)).toISOString().replace(/(:00)?\.000Z$|Z$/, '')
}
