import type { Context, Int } from 'kingpost'
import { link, raw } from 'kingpost/html'
import { Badge, Button, Card, Icon, Money, Table } from 'kingpost/ui'
import MarkdownIt from 'markdown-it'
import { getCustomer } from '../customers.ts'
import { formatNumber, getInvoice } from '../invoices.ts'
import { listProducts } from '../products.ts'
import { currency } from '../schema.ts'
import { calculateTotals } from '../totals.ts'
import { editInvoicePage } from './invoice-form.tsx'
import { formatDay, Heading, StatusBadge, Totals } from './parts.tsx'

// HTML in a note stays text, and markdown-it refuses `javascript:` links. An image would tell its host who is reading.
const markdown = new MarkdownIt('commonmark', { html: false }).disable('image')

export async function invoicePage(ctx: Context, id: Int) {
  const { customerId, status, due, tags, lines, notes } = await getInvoice(ctx, id)
  const customer = await getCustomer(ctx, customerId)
  const productNames = new Map((await listProducts(ctx)).map((product) => [product.id, product.name]))

  return (
    <>
      <Heading title={formatNumber(id)}>
        <Button variant="outline" href={link(editInvoicePage, id)}>
          <Icon name="pencil" /> {ctx.translate('Edit')}
        </Button>
      </Heading>
      <Card title={customer.name} description={customer.email} action={<StatusBadge status={status} />}>
        <div class="flex flex-col gap-6">
          <div class="flex flex-wrap justify-between gap-4 text-sm">
            <p class="whitespace-pre-line">{`${customer.address}\n${customer.region}, ${ctx.translate(customer.country)}`}</p>
            <div class="grid gap-2 sm:justify-items-end">
              <p>
                {ctx.translate('Due')}: {formatDay(due, ctx.locale)}
              </p>
              <p class="flex flex-wrap gap-1">
                {tags.map((tag) => (
                  <Badge variant="outline">{tag}</Badge>
                ))}
              </p>
            </div>
          </div>
          <Table
            label={ctx.translate('Lines')}
            rows={lines}
            columns={[
              {
                label: ctx.translate('Product'),
                class: 'whitespace-normal',
                cell: ({ productId }) => productNames.get(productId),
              },
              { label: ctx.translate('Taxes'), class: 'max-sm:hidden', cell: ({ taxes }) => taxes.join(', ') },
              { label: ctx.translate('Quantity'), key: 'quantity', align: 'end' },
              {
                label: ctx.translate('Price'),
                class: 'max-sm:hidden',
                align: 'end',
                cell: ({ price }) => <Money value={price} currency={currency} />,
              },

              {
                label: ctx.translate('Net'),
                align: 'end',
                cell: ({ quantity, price }) => <Money value={quantity * price} currency={currency} />,
              },
            ]}
          />
          <Totals {...calculateTotals(lines)} />
        </div>
      </Card>
      {notes && (
        <Card title={ctx.translate('Notes')}>
          <div class="prose prose-sm wrap-anywhere">{raw(markdown.render(notes))}</div>
        </Card>
      )}
    </>
  )
}
