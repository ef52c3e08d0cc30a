import { Invalid } from '../../contract/codec/invalid.ts'
import { findInstants, offsetAt } from '../../contract/codec/time-zones.ts'

/** Turns what a `datetime-local` sends into an instant. Any other text is left for the decoder. */
export function readLocalTime(text: string, zone: string): string | Invalid {
  const isLocal = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d{1,3})?)?$/.test(text)
  const wallClockTime = Date.parse(`${text}Z`)
  if (!isLocal || Number.isNaN(wallClockTime) || !new Date(wallClockTime).toISOString().startsWith(text.slice(0, 16)))
    return text

  // When clocks go back an hour comes twice, and the first is taken. When they go forward, one never comes.
  const instants = findInstants(wallClockTime, zone)
  return instants.length > 0
    ? new Date(Math.min(...instants)).toISOString()
    : new Invalid('is a time that the clocks skip on that day')
}

/** As a `datetime-local` takes it. */
export function writeLocalTime(date: Date, zone: string): string {
  return new Date(date.getTime() + offsetAt(date.getTime(), zone)).toISOString().replace(/(:00)?\.000Z$|Z$/, '')
}
