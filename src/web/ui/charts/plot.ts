import { scaleLinear, scaleUtc } from 'd3-scale'
import { offsetAt } from '../../../contract/codec/time-zones.ts'
import type { LineChartProps, Plot, Tick } from './chart-types.ts'

type Row = Record<string, unknown>

export interface Setting {
  locale: string
  timeZone: string
  /** Each point gets a stretch of the axis, as a bar needs, whatever its `x` is. */
  isBanded: boolean
}

const colors = ['text-chart-1', 'text-chart-2', 'text-chart-3', 'text-chart-4', 'text-chart-5']
const maxTicks = 7
const [minute, day] = [60_000, 86_400_000]

export function createPlot(props: LineChartProps<Row>, setting: Setting): Plot {
  const { rows, ...across } = layOutAcross(props, setting)
  const series = Object.entries(props.series).map(([key, name], index) => ({
    name: String(name),
    color: colors[index % colors.length] as string,
    values: rows.map((row) => finite(row[key], `The series ${key} of the chart "${props.label}"`)),
  }))

  const values = series.flatMap((each) => each.values).filter((value) => value !== undefined)
  const low = values.reduce((one, other) => Math.min(one, other), props.min ?? 0)
  const high = values.reduce(
    (one, other) => Math.max(one, other),
    props.max ?? Math.max(low, props.min === undefined ? 0 : low),
  )
  const scale = scaleLinear([low, high > low ? high : low + (Math.abs(low) || 1)], [100, 0]).nice(4)

  // Small counts would get marks such as 0.5, which no count can have.
  const isWhole = values.length > 0 && [low, high].every(Number.isInteger) && values.every(Number.isInteger)
  const ticks = scale.ticks(4).filter((tick) => !isWhole || Number.isInteger(tick))
  const exact = new Intl.NumberFormat(setting.locale, {
    maximumSignificantDigits: 4,
    maximumFractionDigits: 0,
    roundingPriority: 'morePrecision',
  })
  const short = new Intl.NumberFormat(setting.locale, { notation: 'compact', maximumSignificantDigits: 6 })

  return {
    ...across,
    series,
    y: scale,
    baseline: scale.copy().clamp(true)(0),
    yTicks: ticks.map((value) => ({ at: scale(value), label: (props.format ?? short.format)(value) })),
    format: props.format ?? exact.format,
    isEmpty: values.length === 0,
  }
}

/** Text is refused: some databases give numbers as text, and gaps in their place would pass for the truth. */
export function finite(value: unknown, owner: string): number | undefined {
  if (value === undefined || value === null) return undefined
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw new TypeError(`${owner} has a value of type ${typeof value}. Give numbers, and null for a gap.`)

  return Number.isFinite(Number(value)) ? Number(value) : undefined
}

function layOutAcross(
  { data, x, range }: LineChartProps<Row>,
  setting: Setting,
): Pick<Plot, 'points' | 'band' | 'xTicks'> & { rows: Row[] } {
  const sample = range?.[0] ?? data.find((row) => row[x] !== undefined && row[x] !== null)?.[x]
  const isTime = sample instanceof Date
  const placed = data.filter((row) => typeof sample === 'string' || Number.isFinite(Number(row[x] ?? Number.NaN)))
  const sorted =
    typeof sample === 'string' ? placed : placed.toSorted((one, other) => Number(one[x]) - Number(other[x]))
  const [from, to] = (range ?? [sorted[0]?.[x], sorted.at(-1)?.[x]]).map(Number) as [number, number]
  const rows = range ? sorted.filter((row) => Number(row[x]) >= from && Number(row[x]) <= to) : sorted

  const times = rows.map((row) => Number(row[x]))
  const write = isTime
    ? timeWriter(times, setting, true)
    : (value: unknown) => (typeof value === 'number' ? writeNumber(value, setting) : String(value))

  if (setting.isBanded || typeof sample === 'string' || !(to > from)) {
    const band = 100 / Math.max(rows.length, 1)
    const points = rows.map((row, index) => ({ x: band * (index + 0.5), label: write(row[x] as number) }))
    const step = Math.ceil(rows.length / 12)
    const room = Math.max(12, Math.floor(60 / rows.length))
    const short = isTime
      ? timeWriter(times, setting, false)
      : (value: number) => (typeof sample === 'string' ? shorten(write(value), room) : write(value))
    return {
      rows,
      band,
      points,
      xTicks: points.flatMap((point, index) =>
        index % step === 0 ? { at: point.x, label: short(rows[index]?.[x] as number) } : [],
      ),
    }
  }

  const scale = scaleLinear([from, to], [0, 100])
  const ticks = isTime ? timeTicks(from, to, setting.timeZone) : scale.ticks(5)
  const short = isTime ? timeWriter(ticks, setting, false) : write
  const xTicks = ticks.map((value): Tick => ({ at: scale(value), label: short(value) }))
  return { rows, band: 0, points: times.map((value) => ({ x: scale(value), label: write(value) })), xTicks }
}

/** Long names would run into each other on the axis. Hovering shows them whole. */
function shorten(name: string, room: number): string {
  const letters = Array.from(new Intl.Segmenter().segment(name), ({ segment }) => segment)
  return letters.length > room
    ? `${letters
        .slice(0, room - 1)
        .join('')
        .trimEnd()}…`
    : name
}

/** Round times on the clocks of the zone. */
function timeTicks(from: number, to: number, zone: string): number[] {
  const scale = scaleUtc([from + offsetAt(from, zone), to + offsetAt(to, zone)], [0, 1])
  const ticks = [5, 4, 3].map((count) => scale.ticks(count)).find((each) => each.length <= maxTicks) ?? scale.ticks(2)
  return ticks.map(Number).map((wall) => wall - offsetAt(wall - offsetAt(wall, zone), zone))
}

/** It writes only the parts in which these times differ, and with `isFull` enough to stand alone. */
function timeWriter(times: number[], { locale, timeZone }: Setting, isFull: boolean): (time: number) => string {
  const span = (times.at(-1) ?? 0) - (times[0] ?? 0)
  const walls = times.slice(0, 200).map((time) => time + offsetAt(time, timeZone))
  const hasClock = walls.some((wall) => wall % day !== 0)
  const isMonthly = !hasClock && times.length > 1 && walls.every((wall) => new Date(wall).getUTCDate() === 1)

  const { format } = new Intl.DateTimeFormat(locale, {
    timeZone,
    ...((isMonthly || span > 300 * day) && { year: 'numeric' }),
    ...((!hasClock || span >= day) && { month: 'short', ...(!isMonthly && { day: 'numeric' }) }),
    ...(hasClock && (isFull || span < 4 * day) && { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' }),
    ...(span < day && walls.some((wall) => wall % minute !== 0) && { second: '2-digit' }),
  })
  return format
}

/** With no groups, since it is as often a year as an amount. */
function writeNumber(value: number, { locale }: Setting): string {
  return value.toLocaleString(locale, { useGrouping: 'min2', maximumFractionDigits: 6 })
}
