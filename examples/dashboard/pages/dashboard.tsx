import type { Context } from 'kingpost'
import { type Child, call, Form, live, toggleTheme } from 'kingpost/html'
import { Button, Icon } from 'kingpost/ui'
import { rounds } from '../collector.ts'
import { sendLoad } from '../load.ts'
import { Overview } from './overview.tsx'

export function dashboardPage(): Child {
  return (
    <body class="bg-muted/50 dark:bg-background">
      <head>
        <title>Operations</title>
        <link
          rel="icon"
          href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 2'><circle cx='1' cy='1' r='1' fill='royalblue'/></svg>"
        />
      </head>
      <header class="border-b bg-background">
        <div class="mx-auto flex h-14 max-w-7xl items-center gap-2 px-4 sm:px-6">
          <span class="grid size-7 place-items-center rounded-lg bg-primary text-primary-foreground">
            <Icon name="activity" />
          </span>
          <h1 class="me-auto font-semibold tracking-tight">Operations</h1>
          <Form action={call(sendLoad).drop()}>
            <Button type="submit" size="sm">
              <Icon name="zap" /> Send load
            </Button>
          </Form>
          <Button variant="ghost" size="icon" aria-label="Switch theme" {...toggleTheme()}>
            <Icon name="sun" class="dark:hidden" />
            <Icon name="moon" class="not-dark:hidden" />
          </Button>
        </div>
      </header>
      <main class="mx-auto grid max-w-7xl gap-4 px-4 sm:px-6 py-6" {...live(liveOverview)}>
        <Overview />
      </main>
    </body>
  )
}

export async function* liveOverview(ctx: Context): AsyncGenerator<Child> {
  const updates = rounds.subscribe(ctx)

  yield <Overview />
  for await (const _ of updates) yield <Overview />
}
