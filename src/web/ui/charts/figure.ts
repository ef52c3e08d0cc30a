import { merge } from '../../css/merge.ts'
import { make } from '../../html/make.ts'
import type { Child } from '../../html/node.ts'
import type { ChartProps, Plot } from './chart-types.ts'
import { renderHoverBands } from './hover.ts'
import { type ChartType, formatPercent, renderSeries } from './series.ts'

/** The left padding for the y axis, chosen by the length of its longest label. */
const gutters = ['pl-6', 'pl-8', 'pl-10', 'pl-12', 'pl-14', 'pl-16', 'pl-20']

/** A longer data table does not help a screen reader user, who then gets only the summary. */
const maxTableRows = 40

type TranslateText = (text: string) => string

/** Renders the whole figure. Positions are percentages, so it fits any width without a script or scaled text. */
export function renderChart(
  plot: Plot,
  type: ChartType,
  props: ChartProps<Record<string, unknown>>,
  translate: TranslateText,
): Child {
  const { id, label, legend = plot.series.length > 1 } = props
  const longest = Math.max(...plot.yTicks.map((tick) => tick.label.length))
  const gutter = gutters[Math.min(Math.max(Math.ceil(longest * 0.9) - 2, 0), gutters.length - 1)]

  return make(
    'figure',
    { id, class: merge('@container relative flex h-56 min-w-0 flex-col gap-1 text-xs tabular-nums', props.class) },
    [
      make(
        'div',
        { dir: 'ltr', class: ['min-h-0 flex-1 pt-2 pr-3 pb-6', gutter] },
        make(
          'svg',
          {
            role: 'img',
            'aria-label': `${label}. ${summarizePlot(plot, translate)}`,
            class: 'size-full overflow-visible',
          },
          [
            renderAxes(plot),
            plot.isEmpty
              ? make(
                  'text',
                  { x: '50%', y: '45%', 'text-anchor': 'middle', class: 'fill-muted-foreground text-sm' },
                  translate('No data'),
                )
              : [renderSeries(plot, type), renderHoverBands(plot, type !== 'bar')],
          ],
        ),
      ),
      legend && renderLegend(plot),
      !plot.isEmpty && plot.points.length <= maxTableRows && renderDataTable(plot, label),
    ],
  )
}

function renderAxes({ xTicks, yTicks, baseline, isEmpty }: Plot): Child {
  const totalLength = xTicks.length * (Math.max(0, ...xTicks.map(({ label }) => label.length)) + 2)

  return [
    make(
      'g',
      { class: 'stroke-border' },
      yTicks.map(({ position }) =>
        make('line', {
          x2: '100%',
          y1: formatPercent(position),
          y2: formatPercent(position),
          'stroke-dasharray': position !== baseline && '3 3',
        }),
      ),
    ),
    make('g', { class: 'fill-muted-foreground' }, [
      !isEmpty &&
        yTicks.map(({ position, label }) =>
          make('text', { x: -8, y: formatPercent(position), dy: '0.35em', 'text-anchor': 'end' }, label),
        ),
      xTicks.map(({ position, label }, index) =>
        make(
          'text',
          {
            x: formatPercent(position),
            y: '100%',
            dy: 18,
            dx: position > 97 && 10,
            'text-anchor': position > 97 ? 'end' : 'middle',
            class: getHidingClass(index, totalLength),
          },
          label,
        ),
      ),
    ]),
  ]
}

/** When labels would overlap, every second label is hidden. With even less space, only every fourth label is shown. */
function getHidingClass(index: number, totalLength: number): string | false {
  if (index % 2 === 0) return index % 4 === 2 && totalLength > 80 && '@max-md:hidden'
  if (totalLength > 90) return '@max-4xl:hidden'
  if (totalLength > 60) return '@max-xl:hidden'
  return totalLength > 36 && '@max-md:hidden'
}

function renderLegend({ series }: Plot): Child {
  const items = series.map(({ name, color }) =>
    make('li', { class: 'flex items-center gap-1.5' }, [
      make('span', { class: ['size-2 rounded-xs bg-current', color] }),
      name,
    ]),
  )
  return make(
    'ul',
    { 'aria-hidden': true, class: 'flex flex-wrap justify-center gap-x-4 text-muted-foreground' },
    items,
  )
}

function renderDataTable({ series, points, format }: Plot, label: string): Child {
  const head = make('tr', {}, [make('td', {}), series.map(({ name }) => make('th', { scope: 'col' }, name))])
  const rows = points.map((point, index) =>
    make('tr', {}, [
      make('th', { scope: 'row' }, point.label),
      series.map(({ values }) => make('td', {}, values[index] === undefined ? '–' : format(values[index]))),
    ]),
  )
  // `sr-only` is on a wrapper, because a table ignores a width of one pixel and would make the page scroll.
  return make(
    'div',
    { class: 'sr-only' },
    make('table', {}, [make('caption', {}, label), make('thead', {}, head), make('tbody', {}, rows)]),
  )
}

function summarizePlot({ series, format }: Plot, translate: TranslateText): string {
  return series.map(({ name, values }) => `${name}: ${describeValues(values, format, translate)}.`).join(' ')
}

export function describeValues(
  values: (number | undefined)[],
  format: Plot['format'],
  translate: TranslateText,
): string {
  const numbers = values.filter((value) => value !== undefined)
  if (numbers.length < 2) return numbers[0] === undefined ? translate('No data') : format(numbers[0])

  const sorted = numbers.toSorted((a, b) => a - b)
  const parts = { lowest: sorted[0], highest: sorted.at(-1), last: numbers.at(-1) }
  return Object.entries(parts)
    .map(([word, value]) => `${translate(word)} ${format(value as number)}`)
    .join(', ')
}
