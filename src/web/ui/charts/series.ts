import { area, curveMonotoneX, line } from 'd3-shape'
import { make } from '../../html/make.ts'
import type { Child } from '../../html/node.ts'
import type { Plot } from './chart-types.ts'

export type ChartType = 'line' | 'area' | 'bar'

/** The position of a value. `y` is undefined for a gap. */
export type ChartPoint = [x: number, y: number | undefined]

export function renderSeries(plot: Plot, type: ChartType): Child {
  return plot.series.map(({ color, values }, index) => {
    const points = values.map(
      (value, pointIndex): ChartPoint => [
        plot.points[pointIndex]?.x as number,
        value === undefined ? undefined : plot.yScale(value),
      ],
    )
    return make(
      'g',
      { class: color },
      type === 'bar'
        ? renderBars(points, plot, index)
        : renderCurve(points, type === 'area' ? plot.baseline : undefined),
    )
  })
}

/**
 * Renders a line, and with a baseline the area under it. The curve stretches to any size, but its stroke width stays
 * the same. A value between two gaps is shown as a dot.
 */
export function renderCurve(points: ChartPoint[], baseline: number | undefined): Child {
  const hasValue = (point: ChartPoint | undefined): boolean => point?.[1] !== undefined
  const getY = (point: ChartPoint): number => point[1] as number
  const stroke = line<ChartPoint>(([x]) => x, getY)
    .defined(hasValue)
    .curve(curveMonotoneX)
    .digits(2)
  const fill = area<ChartPoint>(([x]) => x, baseline ?? 0, getY)
    .defined(hasValue)
    .curve(curveMonotoneX)
    .digits(2)
  const isolated = points.filter(
    (point, index) => hasValue(point) && !hasValue(points[index - 1]) && !hasValue(points[index + 1]),
  )

  return [
    make(
      'svg',
      { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true, class: 'overflow-visible' },
      [
        baseline !== undefined && make('path', { d: fill(points), class: 'fill-current opacity-15' }),
        make('path', {
          d: stroke(points),
          class: 'fill-none stroke-current stroke-2',
          'vector-effect': 'non-scaling-stroke',
          'stroke-linejoin': 'round',
        }),
      ],
    ),
    isolated.map((point) =>
      make('circle', { cx: formatPercent(point[0]), cy: formatPercent(getY(point)), r: 3, class: 'fill-current' }),
    ),
  ]
}

function renderBars(points: ChartPoint[], { band, baseline, series }: Plot, index: number): Child {
  const group = Math.min(band * 0.72, 12 * series.length)
  const width = group / series.length

  return points.map(
    ([x, y]) =>
      y !== undefined &&
      make('rect', {
        x: formatPercent(x - group / 2 + width * (index + 0.05)),
        y: formatPercent(Math.min(y, baseline)),
        width: formatPercent(width * 0.9),
        height: formatPercent(Math.abs(y - baseline)),
        rx: 3,
        class: 'fill-current',
      }),
  )
}

export function formatPercent(value: number): string {
  return `${Math.round(value * 100) / 100}%`
}
