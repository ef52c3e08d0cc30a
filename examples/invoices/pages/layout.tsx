import type { Context } from 'kingpost'
import { type Child, Form, navigation, toggleTheme } from 'kingpost/html'
import { Button, Container, Icon, Navbar, NavLink } from 'kingpost/ui'
import { signOut } from '../account.ts'

const favicon =
  "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 9 9'><text y='8' font-size='9'>€</text></svg>"

export function Layout({ children }: { children: Child }, ctx: Context) {
  const brand = (
    <span class="flex items-center gap-2">
      <span class="grid size-7 place-items-center rounded-md bg-primary text-primary-foreground">
        <Icon name="receipt-text" />
      </span>
      Ledger
    </span>
  )
  const action = (
    <>
      <Button variant="ghost" size="icon" aria-label={ctx.translate('Switch theme')} {...toggleTheme()}>
        <Icon name="sun" class="dark:hidden" />
        <Icon name="moon" class="not-dark:hidden" />
      </Button>
      <Form action={signOut}>
        <Button type="submit" variant="ghost">
          {ctx.translate('Sign out')}
        </Button>
      </Form>
    </>
  )

  return (
    <body {...navigation()}>
      <head>
        <link rel="icon" href={favicon} />
      </head>
      {ctx.user && (
        <Navbar brand={brand} action={action}>
          <NavLink href="/">{ctx.translate('Invoices')}</NavLink>
          <NavLink href="/customers">{ctx.translate('Customers')}</NavLink>
          <NavLink href="/products">{ctx.translate('Products')}</NavLink>
        </Navbar>
      )}
      <Container as="main" class="flex flex-col gap-6 py-8">
        {children}
      </Container>
    </body>
  )
}
