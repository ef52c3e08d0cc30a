import { BarChart } from 'kingpost/ui'

const data = [
  { quarter: 'Q1', revenue: 42, profit: -8 },
  { quarter: 'Q2', revenue: 55, profit: 6 },
  { quarter: 'Q3', revenue: 61, profit: 14 },
  { quarter: 'Q4', revenue: 78, profit: 25 },
]

export function BarChartDemo() {
  return (
    <BarChart
      label="Revenue and profit"
      data={data}
      x="quarter"
      series={{ revenue: 'Revenue', profit: 'Profit' }}
      format={(value) => `${value}k`}
    />
  )
}
