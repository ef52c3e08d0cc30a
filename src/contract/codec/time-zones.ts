import { LRUCache } from 'lru-cache'

const formatters = new LRUCache<string, Intl.DateTimeFormat>({ max: 200 })
const day = 86_400_000

export function isZone(zone: string): boolean {
  try {
    return Boolean(getFormatter(zone))
  } catch {
    return false
  }
}

/** Returns a zone's offset from UTC at an instant, in milliseconds. */
export function getZoneOffset(instant: number, zone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(?:([+-])(\d+):(\d+)(?::(\d+))?)?/.exec(getFormatter(zone).format(instant)) ?? []
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/**
 * Returns the timestamps at which a zone's clocks show the time `wall`. There are two if the clocks go back over that
 * time, and none if they skip it.
 */
export function findInstants(wall: number, zone: string): number[] {
  const candidates = new Set([wall - day, wall + day].map((near) => wall - getZoneOffset(near, zone)))
  return [...candidates].filter((each) => each + getZoneOffset(each, zone) === wall)
}

function getFormatter(timeZone: string): Intl.DateTimeFormat {
  const formatter = formatters.get(timeZone) ?? new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  formatters.set(timeZone, formatter)
  return formatter
}
