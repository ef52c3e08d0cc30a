import { createApp, type Layout } from 'kingpost'
import { type Child, call } from 'kingpost/html'
import { Button } from 'kingpost/ui'
import { type Customer, findCustomer, listCustomers } from './customers.js'

const layout: Layout = ({ children }) => (
  <>
    <nav class="flex gap-4 border-b p-4">
      <a href="/">Home</a>
      <a href="/table">Customers</a>
    </nav>
    <main class="mx-auto max-w-4xl p-8">{children}</main>
  </>
)

async function remind(id: number) {
  return <span>Reminded {findCustomer(id)?.name}</span>
}

function Row({ customer, children }: { customer: Customer; children?: Child }) {
  return (
    <tr class="border-b">
      <td>{customer.id}</td>
      <td>{customer.name}</td>
      <td>{customer.email}</td>
      <td class="text-right">{customer.balance}</td>
      <td>{children}</td>
    </tr>
  )
}

async function showCustomers(renderButton: (id: number) => Child) {
  const customers = await listCustomers()
  return (
    <>
      <title>Customers</title>
      <h1 class="text-2xl font-bold">Customers</h1>
      <table class="w-full">
        <tbody>
          {customers.map((customer) => (
            <Row customer={customer}>{renderButton(customer.id)}</Row>
          ))}
        </tbody>
      </table>
    </>
  )
}

export default createApp({
  compression: process.env.COMPRESSION === 'on',
  layout,
  actions: { remind },
  pages: {
    '/table': () => showCustomers(() => null),
    '/buttons': () =>
      showCustomers((id) => (
        <button type="button" class="underline" {...call(remind, id)}>
          Remind
        </button>
      )),
    '/kit': () => showCustomers((id) => <Button {...call(remind, id)}>Remind</Button>),
  },
})
