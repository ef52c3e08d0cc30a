import { Table } from 'kingpost/ui'

const plans = [
  { name: 'Starter', seats: 3, hasSupport: false },
  { name: 'Team', seats: 25, hasSupport: true },
]

export function PlainTableDemo() {
  return (
    <Table
      label="Plans"
      rows={plans}
      columns={[
        { key: 'name', label: 'Plan' },
        { key: 'hasSupport', label: 'Support' },
        { key: 'seats', label: 'Seats', align: 'end' },
      ]}
    />
  )
}
