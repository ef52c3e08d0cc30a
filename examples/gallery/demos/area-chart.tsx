import { AreaChart } from 'kingpost/ui'

const data = Array.from({ length: 31 }, (_, year) => ({
  year,
  balance: Math.round(1000 * 1.07 ** year),
}))

export function AreaChartDemo() {
  return (
    <AreaChart
      label="1,000 at 7% interest, year by year"
      data={data}
      x="year"
      series={{ balance: 'Balance' }}
      legend
    />
  )
}
