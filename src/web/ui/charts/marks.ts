import { area, curveMonotoneX, line } from 'd3-shape'
import { make } from '../../html/make.ts'
import type { Child } from '../../html/node.ts'
import type { Plot } from './chart-types.ts'

export type Mark = 'line' | 'area' | 'bar'

/** Where a value is, or a gap. */
export type Spot = [x: number, y: number | undefined]

export function drawMarks(plot: Plot, mark: Mark): Child {
  return plot.series.map(({ color, values }, index) => {
    const spots = values.map(
      (value, at): Spot => [plot.points[at]?.x as number, value === undefined ? undefined : plot.y(value)],
    )
    return make(
      'g',
      { class: color },
      mark === 'bar' ? drawBars(spots, plot, index) : drawCurve(spots, mark === 'area' ? plot.baseline : undefined),
    )
  })
}

/** It stretches to any size, while its stroke keeps its width. A value between two gaps shows as a dot. */
export function drawCurve(spots: Spot[], baseline: number | undefined): Child {
  const isThere = (spot: Spot | undefined): boolean => spot?.[1] !== undefined
  const y = (spot: Spot): number => spot[1] as number
  const stroke = line<Spot>(([x]) => x, y)
    .defined(isThere)
    .curve(curveMonotoneX)
    .digits(2)
  const fill = area<Spot>(([x]) => x, baseline ?? 0, y)
    .defined(isThere)
    .curve(curveMonotoneX)
    .digits(2)
  const lone = spots.filter((spot, index) => isThere(spot) && !isThere(spots[index - 1]) && !isThere(spots[index + 1]))

  return [
    make(
      'svg',
      { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true, class: 'overflow-visible' },
      [
        baseline !== undefined && make('path', { d: fill(spots), class: 'fill-current opacity-15' }),
        make('path', {
          d: stroke(spots),
          class: 'fill-none stroke-current stroke-2',
          'vector-effect': 'non-scaling-stroke',
          'stroke-linejoin': 'round',
        }),
      ],
    ),
    lone.map((spot) => make('circle', { cx: percent(spot[0]), cy: percent(y(spot)), r: 3, class: 'fill-current' })),
  ]
}

function drawBars(spots: Spot[], { band, baseline, series }: Plot, index: number): Child {
  const group = Math.min(band * 0.72, 12 * series.length)
  const width = group / series.length

  return spots.map(
    ([x, y]) =>
      y !== undefined &&
      make('rect', {
        x: percent(x - group / 2 + width * (index + 0.05)),
        y: percent(Math.min(y, baseline)),
        width: percent(width * 0.9),
        height: percent(Math.abs(y - baseline)),
        rx: 3,
        class: 'fill-current',
      }),
  )
}

export function percent(value: number): string {
  return `${Math.round(value * 100) / 100}%`
}
