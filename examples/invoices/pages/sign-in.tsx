import type { Context, Pattern } from 'kingpost'
import { call, Form, redirect } from 'kingpost/html'
import { Card } from 'kingpost/ui'
import { isDemo, signIn } from '../account.ts'

export function signInPage(ctx: Context, next: string & Pattern<'^/(?!/)'> = '/') {
  const title = ctx.translate('Sign in')
  const description = isDemo ? ctx.translate('The password is “demo”.') : undefined
  return (
    <Card title={title} level={1} description={description} class="mx-auto mt-16 w-full max-w-sm">
      <title>{title}</title>
      <Form action={call(signIn).after(redirect(next))} submit="Sign in" class="*:w-full" />
    </Card>
  )
}
