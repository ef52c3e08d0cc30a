import { call, toast } from 'kingpost/html'
import { Badge, Button, Confirm, Icon, Menu, MenuItem, Table, type TableQuery } from 'kingpost/ui'

export function TableDemo({ query }: { query: TableQuery }) {
  return (
    <Table
      label="Invoices"
      rows={invoices}
      query={query}
      pageSize={6}
      searchable
      columns={[
        { key: 'number', label: 'Invoice', sortable: true, class: 'font-medium' },
        { key: 'plan', label: 'Plan', sortable: true },
        {
          key: 'status',
          label: 'Status',
          filter: ['Paid', 'Due', 'Failed'],
          cell: ({ status }) => <Badge variant={tones[status]}>{status}</Badge>,
        },
        { key: 'issued', label: 'Issued', sortable: true },
        { key: 'amount', label: 'Amount', sortable: true, align: 'end', cell: ({ amount }) => `€${amount.toFixed(2)}` },
        {
          label: 'Actions',
          hideLabel: true,
          align: 'end',
          class: 'w-0',
          cell: ({ number }) => <RowMenu number={number} />,
        },
      ]}
    />
  )
}

function RowMenu({ number }: { number: string }) {
  const trigger = (
    <Button variant="ghost" size="icon" class="size-8 align-middle" aria-label={`Actions for ${number}`}>
      <Icon name="ellipsis" />
    </Button>
  )

  return (
    <Menu trigger={trigger} align="end">
      <MenuItem {...call(actOnInvoice, number, 'sent')}>Send again</MenuItem>
      <Confirm
        trigger={<MenuItem variant="destructive">Void</MenuItem>}
        title={`Void ${number}?`}
        description="It can no longer be paid."
        confirmLabel="Void"
        variant="destructive"
        {...call(actOnInvoice, number, 'voided')}
      />
    </Menu>
  )
}

export function actOnInvoice(number: string, done: 'sent' | 'voided') {
  return toast(`${number} would now be ${done}.`)
}

const tones = {
  Paid: 'success',
  Due: 'warning',
  Failed: 'destructive',
} as const

const invoices = Array.from({ length: 57 }, (_, index) => ({
  number: `INV-${1001 + index}`,
  plan: ['Starter', 'Team', 'Business'][index % 3],
  status: index % 7 === 4 ? ('Failed' as const) : index % 4 === 1 ? ('Due' as const) : ('Paid' as const),
  issued: new Date(Date.UTC(2025, 0, 6 + index * 5)),
  amount: 40 + ((index * 137.5) % 900),
}))
