import type { Context } from 'kingpost'
import { call, Form, type Markup } from 'kingpost/html'
import { Button, Dialog, Icon, Money, Table } from 'kingpost/ui'
import { listProducts, saveProduct } from '../products.ts'
import { currency, type products } from '../schema.ts'
import { Heading } from './parts.tsx'

export async function productsPage(ctx: Context) {
  return (
    <>
      <Heading title={ctx.translate('Products')}>
        <ProductDialog
          trigger={
            <Button>
              <Icon name="plus" /> {ctx.translate('New product')}
            </Button>
          }
        />
      </Heading>
      <Table
        label={ctx.translate('Products')}
        rows={await listProducts(ctx)}
        columns={[
          { key: 'name', label: ctx.translate('Name') },
          {
            label: ctx.translate('Price'),
            align: 'end',
            cell: ({ price }) => <Money value={price} currency={currency} />,
          },
          {
            label: ctx.translate('Edit'),
            hideLabel: true,
            class: 'w-0',
            cell: (product) => (
              <ProductDialog
                product={product}
                trigger={
                  <Button variant="ghost" size="icon" aria-label={`${ctx.translate('Edit')}: ${product.name}`}>
                    <Icon name="pencil" />
                  </Button>
                }
              />
            ),
          },
        ]}
      />
    </>
  )
}

function ProductDialog(
  { product, trigger }: { product?: typeof products.$inferSelect; trigger: Markup },
  ctx: Context,
) {
  return (
    <Dialog trigger={trigger} title={product?.name ?? ctx.translate('New product')}>
      <Form action={call(saveProduct, product?.id ?? null)} values={product} validate="input" warnUnsaved submit="Save">
        {(Field) => (
          <>
            <Field name="name" />
            <Field name="price" currency={currency} />
          </>
        )}
      </Form>
    </Dialog>
  )
}
