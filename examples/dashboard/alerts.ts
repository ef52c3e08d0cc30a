import type { State } from './collector.ts'

export interface Alert {
  /** The same for as long as the trouble is. */
  title: string
  detail: string
  isCritical: boolean
  since: Date
  until?: Date
}

export const lowestSuccess = 99
export const slowestP99 = 1000

/** A share of fewer calls than this says little. */
const fewestCalls = 20
const maxEnded = 6

/** Raises an alert for each new trouble, and ends those whose trouble has passed. Open ones come first, newest on top. */
export function noteAlerts({ time, targets, recent, alerts }: State): Alert[] {
  const { calls, success = 100, p99 = 0 } = recent
  const troubles = [
    ...targets.flatMap(({ name, error }) =>
      error ? { title: `${name} is down`, detail: error, isCritical: true } : [],
    ),
    ...(calls >= fewestCalls && success < lowestSuccess
      ? [{ title: 'Calls are failing', detail: `Success rate at ${Math.floor(success * 10) / 10}%`, isCritical: false }]
      : []),
    ...(calls >= fewestCalls && p99 > slowestP99
      ? [{ title: 'Calls are slow', detail: `p99 at ${Math.round(p99)} ms`, isCritical: false }]
      : []),
  ]

  const wasOpen = alerts.filter(({ until }) => !until)
  const open = troubles.map((trouble) => ({
    ...trouble,
    since: wasOpen.find(({ title }) => title === trouble.title)?.since ?? time,
  }))
  const ended = wasOpen
    .filter(({ title }) => !troubles.some((each) => each.title === title))
    .map((alert) => ({ ...alert, until: time }))

  open.sort((one, other) => other.since.getTime() - one.since.getTime())
  return [...open, ...[...ended, ...alerts.filter(({ until }) => until)].slice(0, maxEnded)]
}
