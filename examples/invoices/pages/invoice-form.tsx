import type { Context, Int } from 'kingpost'
import { call, Form } from 'kingpost/html'
import { Card, Combobox, ComboboxOption, Grid } from 'kingpost/ui'
import { listCustomers } from '../customers.ts'
import { formatNumber, getInvoice, type InvoiceInput, saveInvoice } from '../invoices.ts'
import { listProducts } from '../products.ts'
import { currency, tagNames, taxPercents } from '../schema.ts'
import { calculateTotals } from '../totals.ts'
import { Heading, Totals } from './parts.tsx'

const tagOptions = tagNames.map((value) => ({ value, label: value }))
const taxOptions = Object.keys(taxPercents).map((value) => ({ value, label: value }))

export const findTags = (text: string) => renderMatches(tagOptions, text)
export const findTaxes = (text: string) => renderMatches(taxOptions, text)

function renderMatches(options: typeof taxOptions, text: string) {
  return options
    .filter(({ label }) => label.toLowerCase().includes(text.toLowerCase()))
    .map(({ value, label }) => <ComboboxOption value={value}>{label}</ComboboxOption>)
}

export function newInvoicePage(ctx: Context) {
  return (
    <>
      <Heading title={ctx.translate('New invoice')} />
      <InvoiceForm id={null} />
    </>
  )
}

export async function editInvoicePage(ctx: Context, id: Int) {
  return (
    <>
      <Heading title={formatNumber(id)} />
      <InvoiceForm id={id} values={await getInvoice(ctx, id)} />
    </>
  )
}

async function InvoiceForm({ id, values }: { id: number | null; values?: InvoiceInput }, ctx: Context) {
  const customers = await listCustomers(ctx)
  const products = await listProducts(ctx)
  const toOption = ({ id, name }: { id: number; name: string }) => ({ value: id, label: name })

  return (
    <Card>
      <Form action={call(saveInvoice, id)} values={values} validate="blur" warnUnsaved submit="Save">
        {(Field, { lines = [] }) => (
          <>
            <Grid columns={3} class="items-start">
              <Field name="customerId" label="Customer" options={customers.map(toOption)} />
              <Field name="due" />
              <Combobox name="tags" label="Tags" multiple search={call(findTags)} options={tagOptions} />
            </Grid>
            <Field name="lines" redraws>
              {(row, index) => (
                <div class="grid grid-cols-2 items-start gap-4 md:grid-cols-[3fr_2fr_2fr_3fr]">
                  <Field
                    name={`${row}.productId`}
                    label="Product"
                    options={products.map(toOption)}
                    class="max-md:col-span-2"
                  />
                  <Field name={`${row}.quantity`} />
                  <Field
                    name={`${row}.price`}
                    currency={currency}
                    value={products.find((product) => product.id === lines[index]?.productId)?.price}
                  />
                  <Combobox
                    name={`${row}.taxes`}
                    label="Taxes"
                    multiple
                    search={call(findTaxes)}
                    options={taxOptions}
                    class="max-md:col-span-2"
                  />
                </div>
              )}
            </Field>
            <Totals {...calculateTotals(lines)} />
            <Field name="notes" rows={5} />
          </>
        )}
      </Form>
    </Card>
  )
}
