import { scaleLinear, scaleUtc } from 'd3-scale'
import { getZoneOffset } from '../../../contract/codec/time-zones.ts'
import { getIntl } from '../intl.ts'
import type { AxisTick, LineChartProps, Plot } from './chart-types.ts'

type Row = Record<string, unknown>

export interface PlotOptions {
  locale: string
  timeZone: string
  /** Gives each point an equal band of the x axis, as bars need, whatever the type of `x` is. */
  isBanded: boolean
}

const colors = ['text-chart-1', 'text-chart-2', 'text-chart-3', 'text-chart-4', 'text-chart-5']
const maxTicks = 7
const [minute, day] = [60_000, 86_400_000]

export function createPlot(props: LineChartProps<Row>, options: PlotOptions): Plot {
  const { rows, ...xAxis } = layOutXAxis(props, options)
  const series = Object.entries(props.series).map(([key, name], index) => ({
    name: String(name),
    color: colors[index % colors.length] as string,
    values: rows.map((row) => toFiniteNumber(row[key], `The series ${key} of the chart "${props.label}"`)),
  }))

  const values = series.flatMap((each) => each.values).filter((value) => value !== undefined)
  const low = values.reduce((a, b) => Math.min(a, b), props.min ?? 0)
  const high = values.reduce((a, b) => Math.max(a, b), props.max ?? Math.max(low, props.min === undefined ? 0 : low))
  const scale = scaleLinear([low, high > low ? high : low + (Math.abs(low) || 1)], [100, 0]).nice(4)

  // Small whole numbers would otherwise get ticks such as 0.5, which make no sense for a count.
  const isWhole = values.length > 0 && [low, high].every(Number.isInteger) && values.every(Number.isInteger)
  const ticks = scale.ticks(4).filter((tick) => !isWhole || Number.isInteger(tick))
  const exact = getIntl(Intl.NumberFormat, options.locale, {
    maximumSignificantDigits: 4,
    maximumFractionDigits: 0,
    roundingPriority: 'morePrecision',
  })
  const short = getIntl(Intl.NumberFormat, options.locale, { notation: 'compact', maximumSignificantDigits: 6 })

  return {
    ...xAxis,
    series,
    yScale: scale,
    baseline: scale.copy().clamp(true)(0),
    yTicks: ticks.map((value) => ({ position: scale(value), label: (props.format ?? short.format)(value) })),
    format: props.format ?? exact.format,
    isEmpty: values.length === 0,
  }
}

/**
 * Converts a data value to a number, or to undefined for a gap. A string throws: some databases return numbers as
 * strings, and showing them as gaps would be silently wrong.
 */
export function toFiniteNumber(value: unknown, owner: string): number | undefined {
  if (value === undefined || value === null) return undefined
  if (typeof value !== 'number' && typeof value !== 'bigint')
    throw new TypeError(`${owner} has a value of type ${typeof value}. Give numbers, and null for a gap.`)

  return Number.isFinite(Number(value)) ? Number(value) : undefined
}

function layOutXAxis(
  { data, x, range }: LineChartProps<Row>,
  options: PlotOptions,
): Pick<Plot, 'points' | 'band' | 'xTicks'> & { rows: Row[] } {
  const sample = range?.[0] ?? data.find((row) => row[x] !== undefined && row[x] !== null)?.[x]
  const isTime = sample instanceof Date
  const plottable = data.filter((row) => typeof sample === 'string' || Number.isFinite(Number(row[x] ?? Number.NaN)))
  const sorted = typeof sample === 'string' ? plottable : plottable.toSorted((a, b) => Number(a[x]) - Number(b[x]))
  const [from, to] = (range ?? [sorted[0]?.[x], sorted.at(-1)?.[x]]).map(Number) as [number, number]
  const rows = range ? sorted.filter((row) => Number(row[x]) >= from && Number(row[x]) <= to) : sorted

  const times = rows.map((row) => Number(row[x]))
  const formatValue = (value: unknown): string =>
    typeof value === 'number' ? formatNumber(value, options) : String(value)
  const formatLabel = isTime ? createTimeFormatter(times, options, true) : formatValue

  if (options.isBanded || typeof sample === 'string' || !(to > from)) {
    const band = 100 / Math.max(rows.length, 1)
    const points = rows.map((row, index) => ({ x: band * (index + 0.5), label: formatLabel(row[x] as number) }))
    const step = Math.ceil(rows.length / 12)
    const maxLength = Math.max(12, Math.floor(60 / rows.length))
    const formatCategory = (value: number): string =>
      typeof sample === 'string' ? truncate(formatLabel(value), maxLength) : formatLabel(value)
    const formatTick = isTime ? createTimeFormatter(times, options, false) : formatCategory
    return {
      rows,
      band,
      points,
      xTicks: points.flatMap((point, index) =>
        index % step === 0 ? { position: point.x, label: formatTick(rows[index]?.[x] as number) } : [],
      ),
    }
  }

  const scale = scaleLinear([from, to], [0, 100])
  const ticks = isTime ? createTimeTicks(from, to, options.timeZone) : scale.ticks(5)
  const formatTick = isTime ? createTimeFormatter(ticks, options, false) : formatLabel
  const xTicks = ticks.map((value): AxisTick => ({ position: scale(value), label: formatTick(value) }))
  return { rows, band: 0, points: times.map((value) => ({ x: scale(value), label: formatLabel(value) })), xTicks }
}

/** Truncates a category name, because long names would overlap on the axis. The tooltip shows the full name. */
function truncate(name: string, maxLength: number): string {
  const letters = Array.from(getIntl(Intl.Segmenter, 'en').segment(name), ({ segment }) => segment)
  if (letters.length <= maxLength) return name

  const start = letters.slice(0, maxLength - 1).join('')
  return `${start.trimEnd()}…`
}

/** Returns ticks that fall on round local times in the time zone. */
function createTimeTicks(from: number, to: number, zone: string): number[] {
  const scale = scaleUtc([from + getZoneOffset(from, zone), to + getZoneOffset(to, zone)], [0, 1])
  const ticks = [5, 4, 3].map((count) => scale.ticks(count)).find((each) => each.length <= maxTicks) ?? scale.ticks(2)
  return ticks
    .map(Number)
    .map((localTime) => localTime - getZoneOffset(localTime - getZoneOffset(localTime, zone), zone))
}

/**
 * Creates a formatter that shows only the date and time fields in which these times differ. With `isFull`, it shows
 * enough to understand one time alone, as a tooltip needs.
 */
function createTimeFormatter(
  times: number[],
  { locale, timeZone }: PlotOptions,
  isFull: boolean,
): (time: number) => string {
  const span = (times.at(-1) ?? 0) - (times[0] ?? 0)
  const localTimes = times.slice(0, 200).map((time) => time + getZoneOffset(time, timeZone))
  const hasTimeOfDay = localTimes.some((localTime) => localTime % day !== 0)
  const isMonthly =
    !hasTimeOfDay && times.length > 1 && localTimes.every((localTime) => new Date(localTime).getUTCDate() === 1)

  const { format } = getIntl(Intl.DateTimeFormat, locale, {
    timeZone,
    ...((isMonthly || span > 300 * day) && { year: 'numeric' }),
    ...((!hasTimeOfDay || span >= day) && { month: 'short', ...(!isMonthly && { day: 'numeric' }) }),
    ...(hasTimeOfDay && (isFull || span < 4 * day) && { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' }),
    ...(span < day && localTimes.some((localTime) => localTime % minute !== 0) && { second: '2-digit' }),
  })
  return format
}

/** A four-digit number gets no thousands separator, because it is often a year. */
function formatNumber(value: number, { locale }: PlotOptions): string {
  return getIntl(Intl.NumberFormat, locale, { useGrouping: 'min2', maximumFractionDigits: 6 }).format(value)
}
