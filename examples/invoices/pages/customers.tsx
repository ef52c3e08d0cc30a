import type { Context, Int } from 'kingpost'
import { call, Form, link, Step, Steps } from 'kingpost/html'
import { Avatar, Button, Card, Grid, Icon, Table, type TableQuery } from 'kingpost/ui'
import { getCustomer, getLogo, listCustomers, logoTypes, saveCustomer } from '../customers.ts'
import { regions } from '../schema.ts'
import { Heading, linkClass } from './parts.tsx'

type Customer = Awaited<ReturnType<typeof getCustomer>>

const linkLogo = (customer?: Customer) => (customer?.logoType ? link(getLogo, customer.id) : undefined)

export async function customersPage(ctx: Context, query: TableQuery<'name' | 'email' | 'region'>) {
  return (
    <>
      <Heading title={ctx.translate('Customers')}>
        <Button href={link(newCustomerPage)}>
          <Icon name="plus" /> {ctx.translate('New customer')}
        </Button>
      </Heading>
      <Table
        label={ctx.translate('Customers')}
        rows={await listCustomers(ctx)}
        query={query}
        searchable
        columns={[
          {
            key: 'name',
            label: ctx.translate('Name'),
            sortable: true,
            cell: (customer) => (
              <div class="flex items-center gap-3">
                <Avatar name={customer.name} src={linkLogo(customer)} size="sm" />
                <a href={link(editCustomerPage, customer.id)} class={linkClass}>
                  {customer.name}
                </a>
              </div>
            ),
          },
          { key: 'email', label: ctx.translate('Email'), sortable: true },
          { key: 'region', label: ctx.translate('Region'), sortable: true },
        ]}
      />
    </>
  )
}

export const newCustomerPage = () => <CustomerForm />

export const editCustomerPage = async (ctx: Context, id: Int) => <CustomerForm customer={await getCustomer(ctx, id)} />

function CustomerForm({ customer }: { customer?: Customer }, ctx: Context) {
  return (
    <div class="mx-auto grid w-full max-w-xl gap-6">
      <Heading title={customer?.name ?? ctx.translate('New customer')} />
      <Card>
        <Form action={call(saveCustomer, customer?.id ?? null)} values={customer} validate="blur" warnUnsaved>
          {(Field, { country }) => (
            <Steps submit="Save">
              <Step title="Contact">
                <Field name="name" />
                <Field name="email" />
              </Step>
              <Step title="Location">
                <Grid columns={2} class="items-start">
                  <Field name="country" redraws />
                  <Field name="region" options={country ? regions[country] : []} />
                </Grid>
                <Field name="address" />
              </Step>
              <Step title="Branding">
                <Field name="logo" accept={logoTypes.join()} preview={linkLogo(customer) ?? true} />
              </Step>
            </Steps>
          )}
        </Form>
      </Card>
    </div>
  )
}
