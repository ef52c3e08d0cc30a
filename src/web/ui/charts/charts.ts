import { isObject } from '../../../contract/codec/checks.ts'
import { merge } from '../../css/merge.ts'
import { make } from '../../html/make.ts'
import { type Child, Dynamic } from '../../html/node.ts'
import { checkList } from '../lists.ts'
import { conventionsOf, translated } from '../words.ts'
import type { ChartProps, LineChartProps, SparklineProps } from './chart-types.ts'
import type { Mark, Spot } from './marks.ts'

/**
 * Values over time, as lines.
 *
 * @example <LineChart label="Latency" data={samples} x="time" series={{ p50: 'Median', p99: 'Slowest 1%' }} />
 */
export function LineChart<Row extends object>(props: LineChartProps<Row>): Child {
  return chart('line', props)
}

/** As `LineChart`, with the room between each line and zero filled in. */
export function AreaChart<Row extends object>(props: LineChartProps<Row>): Child {
  return chart('area', props)
}

/** A bar for each row, or a group of them for several series. */
export function BarChart<Row extends object>(props: ChartProps<Row>): Child {
  return chart('bar', props)
}

/** A line the size of a word, with no axes. */
export function Sparkline({ label, values, class: classes }: SparklineProps): Child {
  checkList(values, `The values of the sparkline "${label}"`)

  return new Dynamic(async (writer) => {
    const { locale } = conventionsOf(writer)
    const say = (text: string): string => translated(text, writer)
    const [{ finite }, { drawCurve }, { describeValues }] = await Promise.all([
      import('./plot.ts'),
      import('./marks.ts'),
      import('./frame.ts'),
    ])

    const numbers = values.map((value) => finite(value, `The sparkline "${label}"`))
    const sorted = numbers.filter((value) => value !== undefined).sort((one, other) => one - other)
    const share = (part: number, whole: number): number => (whole > 0 ? (100 * part) / whole : 50)
    const [low = 0, high = 0] = [sorted[0], sorted.at(-1)]
    const spots = numbers.map(
      (value, index): Spot => [
        share(index, numbers.length - 1),
        value === undefined ? value : share(high - value, high - low),
      ],
    )

    const text = `${label}: ${describeValues(numbers, new Intl.NumberFormat(locale).format, say)}`
    return make(
      'svg',
      {
        role: 'img',
        'aria-label': text,
        class: merge('inline-block h-8 w-24 overflow-visible py-0.5 text-chart-1', classes),
      },
      drawCurve(spots, undefined),
    )
  })
}

/** D3 is loaded with the first chart, so the rest of the kit starts no slower for it. */
function chart(mark: Mark, given: object): Child {
  const props = given as LineChartProps<Record<string, unknown>>
  checkProps(props)

  return new Dynamic(async (writer) => {
    const { locale, timeZone } = conventionsOf(writer)
    const say = (text: string): string => translated(text, writer)
    const [{ createPlot }, { drawChart }] = await Promise.all([import('./plot.ts'), import('./frame.ts')])
    const plot = createPlot(props, { locale, timeZone: props.timeZone ?? timeZone, isBanded: mark === 'bar' })
    return [drawChart(plot, mark, props, say)]
  })
}

function checkProps({ label, data, x, series }: ChartProps<Record<string, unknown>>): void {
  checkList(data, `The data of the chart "${label}"`)

  if (!isObject(series))
    throw new TypeError(`The series of the chart "${label}" must be names by field, such as { sold: 'Sold' }.`)
  if (data.length > 0 && !data.some((row) => x in Object(row)))
    throw new TypeError(`The chart "${label}" has x="${x}", but no row has such a field.`)
}
