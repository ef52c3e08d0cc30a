// The page of kingpost.tsx, for the peers. The suite compiles it with each peer's JSX runtime. Only @kitajs/html needs
// to be told what to escape, by `safe`, so the suite defines SAFE as true for it and as undefined for Hono.
import { listCustomers } from './customers.js'

function Layout({ title, nonce, hasButtons, children }) {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title safe={SAFE}>{title}</title>
        <link rel="stylesheet" href="/styles.css" nonce={nonce} />
        {hasButtons && <script src="/htmx.js" nonce={nonce} />}
      </head>
      <body>
        <nav class="flex gap-4 border-b p-4">
          <a href="/">Home</a>
          <a href="/table">Customers</a>
        </nav>
        <main class="mx-auto max-w-4xl p-8">{children}</main>
      </body>
    </html>
  )
}

function Row({ customer, children }) {
  return (
    <tr class="border-b">
      <td>{customer.id}</td>
      <td safe={SAFE}>{customer.name}</td>
      <td safe={SAFE}>{customer.email}</td>
      <td class="text-right" safe={SAFE}>
        {customer.balance}
      </td>
      <td>{children}</td>
    </tr>
  )
}

export async function showCustomers(nonce, hasButtons) {
  const customers = await listCustomers()
  const page = (
    <Layout title="Customers" nonce={nonce} hasButtons={hasButtons}>
      <h1 class="text-2xl font-bold">Customers</h1>
      <table class="w-full">
        <tbody>
          {customers.map((customer) => (
            <Row customer={customer}>
              {hasButtons && (
                <button type="button" class="underline" hx-post={`/remind/${customer.id}`} hx-swap="outerHTML">
                  Remind
                </button>
              )}
            </Row>
          ))}
        </tbody>
      </table>
    </Layout>
  )
  return `<!doctype html>${page}`
}
