import type { Context } from 'kingpost'
import { type Child, call, Form, navigation, redirect, toggleTheme } from 'kingpost/html'
import { Icon } from 'kingpost/ui'
import { signOut } from '../accounts.ts'
import { quiet } from './parts.tsx'

export function Layout({ children }: { children: Child }, ctx: Context): Child {
  return (
    <body class="min-h-dvh bg-linear-to-b from-primary/10 to-transparent to-40% bg-no-repeat" {...navigation()}>
      <title>Todos</title>
      <head>
        <link
          rel="icon"
          href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 9 9'><text y='8' font-size='9'>✓</text></svg>"
        />
      </head>
      <header class="mx-auto flex h-16 max-w-xl items-center gap-1 px-4">
        <a href="/" class="me-auto flex items-center gap-2 font-semibold tracking-tight">
          <span class="grid size-7 place-items-center rounded-lg bg-primary text-primary-foreground">
            <Icon name="check" />
          </span>
          Todos
        </a>
        <button type="button" class={quiet} aria-label="Switch theme" {...toggleTheme()}>
          <Icon name="sun" class="dark:hidden" />
          <Icon name="moon" class="not-dark:hidden" />
        </button>
        {ctx.user && (
          <Form action={call(signOut).after(redirect('/sign-in'))} class="block">
            <button type="submit" class={quiet}>
              Sign out
            </button>
          </Form>
        )}
      </header>
      <main class="mx-auto grid max-w-xl gap-5 px-4 py-6 sm:py-10">{children}</main>
    </body>
  )
}
