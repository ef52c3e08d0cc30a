import { merge } from '../../css/merge.ts'
import { make } from '../../html/make.ts'
import type { Child } from '../../html/node.ts'
import type { ChartProps, Plot } from './chart-types.ts'
import { drawHover } from './hover.ts'
import { drawMarks, type Mark, percent } from './marks.ts'

/** Room for the longest label of the value axis, by its length. */
const gutters = ['pl-6', 'pl-8', 'pl-10', 'pl-12', 'pl-14', 'pl-16', 'pl-20']

/** With more points than this a table is no help to a listener, and the summary stands alone. */
const maxTableRows = 40

type Say = (text: string) => string

/** Places are percentages, so the chart fits any width with no script, and its text keeps its size. */
export function drawChart(plot: Plot, mark: Mark, props: ChartProps<Record<string, unknown>>, say: Say): Child {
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
          { role: 'img', 'aria-label': `${label}. ${summaryOf(plot, say)}`, class: 'size-full overflow-visible' },
          [
            drawAxes(plot),
            plot.isEmpty
              ? make(
                  'text',
                  { x: '50%', y: '45%', 'text-anchor': 'middle', class: 'fill-muted-foreground text-sm' },
                  say('No data'),
                )
              : [drawMarks(plot, mark), drawHover(plot, mark !== 'bar')],
          ],
        ),
      ),
      legend && drawLegend(plot),
      !plot.isEmpty && plot.points.length <= maxTableRows && drawTable(plot, label),
    ],
  )
}

function drawAxes({ xTicks, yTicks, baseline, isEmpty }: Plot): Child {
  const room = xTicks.length * (Math.max(0, ...xTicks.map(({ label }) => label.length)) + 2)
  // Every other label gives way where they would touch, and then every other again.
  const crowding = (index: number): string | false =>
    index % 2 === 1
      ? room > 90
        ? '@max-4xl:hidden'
        : room > 60
          ? '@max-xl:hidden'
          : room > 36 && '@max-md:hidden'
      : index % 4 === 2 && room > 80 && '@max-md:hidden'

  return [
    make(
      'g',
      { class: 'stroke-border' },
      yTicks.map(({ at }) =>
        make('line', { x2: '100%', y1: percent(at), y2: percent(at), 'stroke-dasharray': at !== baseline && '3 3' }),
      ),
    ),
    make('g', { class: 'fill-muted-foreground' }, [
      !isEmpty &&
        yTicks.map(({ at, label }) =>
          make('text', { x: -8, y: percent(at), dy: '0.35em', 'text-anchor': 'end' }, label),
        ),
      xTicks.map(({ at, label }, index) =>
        make(
          'text',
          {
            x: percent(at),
            y: '100%',
            dy: 18,
            dx: at > 97 && 10,
            'text-anchor': at > 97 ? 'end' : 'middle',
            class: crowding(index),
          },
          label,
        ),
      ),
    ]),
  ]
}

function drawLegend({ series }: Plot): Child {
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

function drawTable({ series, points, format }: Plot, label: string): Child {
  const head = make('tr', {}, [make('td', {}), series.map(({ name }) => make('th', { scope: 'col' }, name))])
  const rows = points.map((point, index) =>
    make('tr', {}, [
      make('th', { scope: 'row' }, point.label),
      series.map(({ values }) => make('td', {}, values[index] === undefined ? '–' : format(values[index]))),
    ]),
  )
  // A table ignores a width of one pixel, and would make the page scroll.
  return make(
    'div',
    { class: 'sr-only' },
    make('table', {}, [make('caption', {}, label), make('thead', {}, head), make('tbody', {}, rows)]),
  )
}

function summaryOf({ series, format }: Plot, say: Say): string {
  return series.map(({ name, values }) => `${name}: ${describeValues(values, format, say)}.`).join(' ')
}

export function describeValues(values: (number | undefined)[], format: Plot['format'], say: Say): string {
  const present = values.filter((value) => value !== undefined)
  if (present.length < 2) return present[0] === undefined ? say('No data') : format(present[0])

  const sorted = present.toSorted((one, other) => one - other)
  const parts = { lowest: sorted[0], highest: sorted.at(-1), last: present.at(-1) }
  return Object.entries(parts)
    .map(([word, value]) => `${say(word)} ${format(value as number)}`)
    .join(', ')
}
