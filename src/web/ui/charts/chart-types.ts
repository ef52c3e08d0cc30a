import type { ClassValue } from '../../html/attribute-types.ts'

/** `null`, `undefined` and whatever is not finite are gaps. */
export type ChartValue = number | bigint | null | undefined

type KeysOf<Row, Value> = { [Key in keyof Row & string]-?: Row[Key] extends Value ? Key : never }[keyof Row & string]

export interface ChartProps<Row> {
  /** What it shows, for those who cannot see it. */
  label: string
  data: readonly Row[]
  /** The field along the bottom. Dates make a time axis, numbers a linear one, and text one of categories. */
  x: KeysOf<Row, Date | number | string>
  /** The fields to draw, each with its name for the legend. They take the theme's chart colours in turn. */
  series: { [Key in KeysOf<Row, ChartValue>]?: string }
  /** Writes a value. Default: as the app's locale does. */
  format?: ((value: number) => string) | undefined
  /** The range of the value axis, which grows if the data needs more. Default: from 0. */
  min?: number | undefined
  max?: number | undefined
  /** Default: where there is more than one series. */
  legend?: boolean | undefined
  /** Default: the app's. */
  timeZone?: string | undefined
  id?: string | undefined
  /** Default: `h-56`. */
  class?: ClassValue
}

export interface LineChartProps<Row> extends ChartProps<Row> {
  /** The range of a time or linear axis. What lies outside it is not drawn. Default: that of the data. */
  range?: readonly [Date, Date] | readonly [number, number] | undefined
}

export interface SparklineProps {
  label: string
  values: readonly ChartValue[]
  /** Default: `h-8 w-24 text-chart-1`. */
  class?: ClassValue
}

/** A chart's data with its places worked out, each as a percentage from the top left. */
export interface Plot {
  series: { name: string; color: string; values: (number | undefined)[] }[]
  points: { x: number; label: string }[]
  /** The room that each point has, on an axis of categories. */
  band: number
  y(value: number): number
  /** Where areas and bars start: at 0, or at the edge nearest to it. */
  baseline: number
  xTicks: AxisTick[]
  yTicks: AxisTick[]
  format(value: number): string
  isEmpty: boolean
}

export interface AxisTick {
  position: number
  label: string
}
