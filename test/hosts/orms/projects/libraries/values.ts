import { type } from 'arktype'
import type dayjs from 'dayjs'
import type { ReadonlyDeep } from 'type-fest'

const point = type({ x: 'number', label: type('string').brand('Label') }).brand('Point')

export function movePoint(from: typeof point.infer) {
  return point.assert({ ...from, x: from.x + 1 })
}

type Calendar = ReadonlyDeep<{ days: Set<Date>; guests: Map<string, { names: Set<string> }>; start: Date }>

export function echoCalendar(calendar: Calendar) {
  return calendar
}

export function addDay(day: dayjs.Dayjs) {
  return day.add(24, 'hour')
}
