import type { Context } from 'kingpost'
import { Form, link } from 'kingpost/html'
import { applyTableQuery, Button, Confirm, Icon, Money, Table, type TableColumn, type TableQuery } from 'kingpost/ui'
import { createCsvFile, quoteText } from '../csv.ts'
import { changeInvoices, type InvoiceRow, listInvoices } from '../invoices.ts'
import { currency, statuses } from '../schema.ts'
import { invoicePage } from './invoice.tsx'
import { newInvoicePage } from './invoice-form.tsx'
import { formatDay, Heading, linkClass, StatusBadge } from './parts.tsx'

type InvoiceQuery = TableQuery<'number' | 'customer' | 'status' | 'due' | 'total'>

/** The table and the export share their columns, so they find and sort the same rows. */
function createColumns(ctx: Context): TableColumn<InvoiceRow>[] {
  const amounts = new Intl.NumberFormat(ctx.locale, { style: 'currency', currency })
  const formatDue = ({ due }: InvoiceRow) => formatDay(due, ctx.locale)
  return [
    {
      key: 'number',
      label: ctx.translate('Number'),
      sortable: true,
      cell: ({ id, number }) => (
        <a href={link(invoicePage, id)} class={linkClass}>
          {number}
        </a>
      ),
    },
    { key: 'customer', label: ctx.translate('Customer'), sortable: true },
    {
      key: 'status',
      label: ctx.translate('Status'),
      filter: statuses.map((value) => ({ value, label: ctx.translate(value) })),
      cell: ({ status }) => <StatusBadge status={status} />,
    },
    { key: 'due', label: ctx.translate('Due'), sortable: true, cell: formatDue, searchText: formatDue },
    {
      key: 'total',
      label: ctx.translate('Total'),
      sortable: true,
      align: 'end',
      cell: ({ total }) => <Money value={total} currency={currency} />,
      searchText: ({ total }) => amounts.format(total / 100),
    },
  ]
}

export async function invoicesPage(ctx: Context, query: InvoiceQuery) {
  const rows = await listInvoices(ctx)
  const sumTotals = (status: string) => rows.reduce((sum, row) => sum + (row.status === status ? row.total : 0), 0)

  return (
    <>
      <Heading title={ctx.translate('Invoices')}>
        <Button href={link(newInvoicePage)}>
          <Icon name="plus" /> {ctx.translate('New invoice')}
        </Button>
      </Heading>
      <div class="grid gap-2 sm:grid-cols-3 sm:gap-4">
        {statuses.map((status) => (
          <p class="flex justify-between gap-1 rounded-xl border bg-card px-4 py-2 max-sm:items-center sm:flex-col sm:p-5">
            <span class="text-sm text-muted-foreground">{ctx.translate(status)}</span>
            <Money value={sumTotals(status)} currency={currency} class="font-semibold sm:text-2xl" />
          </p>
        ))}
      </div>
      <Form action={changeInvoices}>
        <Table
          label={ctx.translate('Invoices')}
          rows={rows}
          columns={createColumns(ctx)}
          query={query}
          searchable
          select="ids"
          action={
            <Button variant="outline" href={link(exportInvoices, query)} download>
              <Icon name="download" /> {ctx.translate('Export')}
            </Button>
          }
          bulkActions={
            <>
              <Button type="submit" name="intent" value="Sent" size="sm" variant="outline">
                {ctx.translate('Mark as sent')}
              </Button>
              <Button type="submit" name="intent" value="Paid" size="sm" variant="outline">
                {ctx.translate('Mark as paid')}
              </Button>
              <Confirm
                trigger={
                  <Button size="sm" variant="destructive">
                    {ctx.translate('Delete')}
                  </Button>
                }
                title={ctx.translate('Delete the selected invoices?')}
                confirmLabel={ctx.translate('Delete')}
                variant="destructive"
                type="submit"
                name="intent"
                value="delete"
              />
            </>
          }
        />
      </Form>
    </>
  )
}

export async function exportInvoices(ctx: Context, query: InvoiceQuery) {
  const columns = createColumns(ctx)
  const rows = applyTableQuery(await listInvoices(ctx), columns, query, ctx.locale)

  return createCsvFile('invoices.csv', [
    columns.map(({ label }) => quoteText(label)),
    ...rows.map(({ number, customer, status, due, total }) => [
      ...[number, customer, ctx.translate(status)].map(quoteText),
      due,
      (total / 100).toFixed(2),
    ]),
  ])
}
