// Charts are rendered on the server as SVG, and need no script. plot.ts turns the rows into positions, and
// `renderChart` builds the figure from those positions: the axes, the series, the tooltips and the legend.

import { isObject } from '../../../contract/codec/checks.ts'
import { merge } from '../../css/merge.ts'
import { make } from '../../html/make.ts'
import { type Child, Dynamic } from '../../html/node.ts'
import { checkArray } from '../check-array.ts'
import { getLocaleSettings, translateText } from '../i18n.ts'
import { getIntl } from '../intl.ts'
import type { ChartProps, LineChartProps, SparklineProps } from './chart-types.ts'
import type { ChartPoint, ChartType } from './series.ts'

/**
 * A line chart, typically of values over time. The server renders it as SVG.
 *
 * A value between two gaps is a dot, and a chart with no values says "No data". If all values are whole numbers, so are
 * the ticks of the y axis. Hovering shows the values at a point, or at every few points if there are more than 80. A
 * screen reader gets the lowest, highest and last value of each series, and a table if there are at most 40 rows.
 *
 * @example
 * ```tsx
 * import { LineChart } from 'kingpost/ui'
 *
 * declare const samples: { time: Date; p50: number; p99: number }[]
 *
 * export const chart = <LineChart label="Latency" data={samples} x="time" series={{ p50: 'Median', p99: 'Slowest' }} />
 * ```
 */
export function LineChart<Row extends object>(props: LineChartProps<Row>): Child {
  return renderChartLazily('line', props)
}

/** A `LineChart` with the area between each line and zero filled. Several series overlap, and are not stacked. */
export function AreaChart<Row extends object>(props: LineChartProps<Row>): Child {
  return renderChartLazily('area', props)
}

/**
 * A bar chart, with one bar for each row. With several series, each row gets a group of bars. A negative value hangs
 * below zero.
 *
 * @example
 * ```tsx
 * import { BarChart } from 'kingpost/ui'
 *
 * const sales = [{ region: 'North', sold: 12 }]
 *
 * export const chart = <BarChart label="Sales" data={sales} x="region" series={{ sold: 'Sold' }} />
 * ```
 */
export function BarChart<Row extends object>(props: ChartProps<Row>): Child {
  return renderChartLazily('bar', props)
}

/**
 * A small inline line chart without axes.
 *
 * @example
 * ```tsx
 * import { Sparkline } from 'kingpost/ui'
 *
 * export const trend = <Sparkline label="Sign-ups this week" values={[3, 5, 4, 9]} />
 * ```
 */
export function Sparkline({ label, values, class: classes }: SparklineProps): Child {
  checkArray(values, `The values of the sparkline "${label}"`)

  return new Dynamic(async (writer) => {
    const { locale } = getLocaleSettings(writer)
    const translate = (text: string): string => translateText(text, writer)
    const [{ toFiniteNumber }, { renderCurve }, { describeValues }] = await Promise.all([
      import('./plot.ts'),
      import('./series.ts'),
      import('./figure.ts'),
    ])

    const numbers = values.map((value) => toFiniteNumber(value, `The sparkline "${label}"`))
    const sorted = numbers.filter((value) => value !== undefined).sort((a, b) => a - b)
    const toPercent = (part: number, whole: number): number => (whole > 0 ? (100 * part) / whole : 50)
    const [low = 0, high = 0] = [sorted[0], sorted.at(-1)]
    const points = numbers.map(
      (value, index): ChartPoint => [
        toPercent(index, numbers.length - 1),
        value === undefined ? value : toPercent(high - value, high - low),
      ],
    )

    const text = `${label}: ${describeValues(numbers, getIntl(Intl.NumberFormat, locale).format, translate)}`
    return make(
      'svg',
      {
        role: 'img',
        'aria-label': text,
        class: merge('inline-block h-8 w-24 overflow-visible py-0.5 text-chart-1', classes),
      },
      renderCurve(points, undefined),
    )
  })
}

/** D3 is imported when the first chart renders, so that it does not slow down the start of an app without charts. */
function renderChartLazily(type: ChartType, chartProps: object): Child {
  const props = chartProps as LineChartProps<Record<string, unknown>>
  checkProps(props)

  return new Dynamic(async (writer) => {
    const { locale, timeZone } = getLocaleSettings(writer)
    const translate = (text: string): string => translateText(text, writer)
    const [{ createPlot }, { renderChart }] = await Promise.all([import('./plot.ts'), import('./figure.ts')])
    const plot = createPlot(props, { locale, timeZone: props.timeZone ?? timeZone, isBanded: type === 'bar' })
    return [renderChart(plot, type, props, translate)]
  })
}

function checkProps({ label, data, x, series }: ChartProps<Record<string, unknown>>): void {
  checkArray(data, `The data of the chart "${label}"`)

  if (!isObject(series))
    throw new TypeError(
      `The series of the chart "${label}" must be an object that maps each field to its name, such as { sold: 'Sold' }.`,
    )
  if (data.length > 0 && !data.some((row) => x in Object(row)))
    throw new TypeError(`The chart "${label}" has x="${x}", but no row has such a field.`)
}
