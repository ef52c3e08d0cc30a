import { make } from '../../html/make.ts'
import type { Child } from '../../html/node.ts'
import type { Plot } from './chart-types.ts'
import { formatPercent } from './series.ts'

/** Each band adds a few hundred bytes, and narrower bands would be too small to point at. */
const maxBands = 80
const boxWidth = 200

/** Styles all bands from their parent, so the classes are sent once, and no script or style attribute is needed. */
const hoverClasses = [
  '[&>g>:not(rect)]:pointer-events-none [&>g:not(:hover)>:not(rect)]:hidden [&_rect]:fill-transparent',
  '[&_line]:stroke-muted-foreground/40 [&_circle]:fill-current [&_circle]:stroke-card [&_circle]:stroke-2',
  '[&_div]:grid [&_div]:w-fit [&_div]:min-w-28 [&_div]:gap-1 [&_div]:rounded-lg [&_div]:border [&_div]:bg-popover',
  '[&_div]:px-2.5 [&_div]:py-1.5 [&_div]:text-popover-foreground [&_div]:shadow-md',
  '[&_p]:flex [&_p]:items-center [&_p]:gap-1.5 [&_p]:text-muted-foreground [&_i]:size-2 [&_i]:shrink-0 [&_i]:rounded-xs [&_i]:bg-current',
  '[&_b]:font-medium [&_b]:text-popover-foreground [&_p>b]:ms-auto [&_p>b]:ps-3',
].join(' ')

/** Renders an invisible band over each point. Hovering over a band shows a tooltip with the point's values. */
export function renderHoverBands(plot: Plot, hasDots: boolean): Child {
  const pointsWithData = plot.points.flatMap((point, index) =>
    plot.series.some(({ values }) => values[index] !== undefined) ? { ...point, index } : [],
  )
  const step = Math.ceil(pointsWithData.length / maxBands)
  // Points are sampled from the end, so that the latest value always has a band.
  const shown = pointsWithData.filter((_, shownIndex) => (pointsWithData.length - 1 - shownIndex) % step === 0)

  const bands = shown.map(({ x, label, index }, shownIndex) => {
    const [before, after] = [shown[shownIndex - 1], shown[shownIndex + 1]]
    const [from, to] = [before ? (before.x + x) / 2 : 0, after ? (after.x + x) / 2 : 100]
    const entries = plot.series.flatMap(({ values, ...each }) =>
      values[index] === undefined ? [] : { ...each, value: values[index] as number },
    )
    const opensLeft = x > 50

    return make('g', {}, [
      make('rect', { x: formatPercent(from), width: formatPercent(to - from), height: '100%' }),
      make('line', { x1: formatPercent(x), x2: formatPercent(x), y2: '100%' }),
      hasDots &&
        entries.map(({ color, value }) =>
          make('circle', { cx: formatPercent(x), cy: formatPercent(plot.yScale(value)), r: 4, class: color }),
        ),
      make(
        'foreignObject',
        {
          x: formatPercent(x),
          width: boxWidth,
          height: '100%',
          transform: `translate(${opensLeft ? -boxWidth - 10 : 10})`,
          overflow: 'visible',
        },
        make('div', { class: opensLeft && 'ml-auto' }, [
          make('b', {}, label),
          entries.map(({ name, color, value }) =>
            make('p', {}, [make('i', { class: color }), name, make('b', {}, plot.format(value))]),
          ),
        ]),
      ),
    ])
  })
  return make('g', { class: hoverClasses }, bands)
}
