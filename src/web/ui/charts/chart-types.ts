import type { ClassValue } from '../../html/attribute-types.ts'

/** A data value. `null`, `undefined` and non-finite numbers leave a gap in the chart. */
export type ChartValue = number | bigint | null | undefined

type KeysOf<Row, Value> = { [Key in keyof Row & string]-?: Row[Key] extends Value ? Key : never }[keyof Row & string]

export interface ChartProps<Row> {
  /** Describes the chart for screen readers. */
  label: string
  /** The rows. If `x` is a date or a number, they may come in any order. */
  data: readonly Row[]
  /** The field for the x axis. Dates make a time axis, numbers a linear axis, and strings a category axis. */
  x: KeysOf<Row, Date | number | string>
  /**
   * Maps each field to plot to its name in the legend. The series use the theme's five chart colours in order. A value
   * must be a number or a bigint, and `null`, `undefined` or `NaN` leaves a gap.
   */
  series: { [Key in KeysOf<Row, ChartValue>]?: string }
  /** Formats a value. Default: the number format of the app's locale. */
  format?: ((value: number) => string) | undefined
  /** The bottom of the y axis, which still grows to fit the data. Default: 0. */
  min?: number | undefined
  /** The top of the y axis, which still grows to fit the data. Default: from the data. */
  max?: number | undefined
  /** Whether to show a legend. Default: true if there is more than one series. */
  legend?: boolean | undefined
  /** The time zone of a time axis. Default: the app's time zone. */
  timeZone?: string | undefined
  /** The `id` of the chart's `<figure>`. */
  id?: string | undefined
  /** Classes for the chart, such as its height. Default: `h-56`. */
  class?: ClassValue
}

export interface LineChartProps<Row> extends ChartProps<Row> {
  /** The range of a time or linear x axis. Rows outside the range are not plotted. Default: the range of the data. */
  range?: readonly [Date, Date] | readonly [number, number] | undefined
}

export interface SparklineProps {
  /** Describes the values for screen readers. */
  label: string
  /** The values, from left to right. `null`, `undefined` or `NaN` leaves a gap. */
  values: readonly ChartValue[]
  /** Classes for the size and the colour. Default: `h-8 w-24 text-chart-1`. */
  class?: ClassValue
}

/** A chart's computed layout. Every position is a percentage of the plot area, from the top left corner. */
export interface Plot {
  series: { name: string; color: string; values: (number | undefined)[] }[]
  points: { x: number; label: string }[]
  /** The width of each point's band on a category axis. */
  band: number
  yScale(value: number): number
  /** The y position at which areas and bars start: the value 0, or the edge nearest to 0. */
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
